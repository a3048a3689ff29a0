#include "options.hpp"

#include "base/error.hpp"
#include "base/values.hpp"
#include "cli/destination.hpp"
#include "cli/inputs.hpp"
#include "cli/messages.hpp"
#include "cli/writer_options.hpp"
#include "relay/task.hpp"

namespace canfdcom::decode {
namespace {

void check_registers(const AnalysisOptions& analysis, const SlaveSettings& registers) {
    if (registers.send.empty() && registers.receive.empty()) {
        throw UsageError(
            "modbus-slave needs to know which registers belong to which CAN ID; give --profile "
            "with send or receive under [slave]");
    }
    if (analysis.only == Direction::received) {
        throw UsageError(
            "--only received: modbus-slave needs the sent requests too, to find the ID of each "
            "reply");
    }
}

void declare_selection(Command& command, SelectionOptions& selection) {
    command.group("Choosing by time");
    command.option(
        "--since", "WHEN", [&](const std::string& text) { selection.since = parse_moment(text); },
        "Only the frames from this time on: 14:01:00.5, +2min");
    command.option(
        "--until", "WHEN", [&](const std::string& text) { selection.until = parse_moment(text); },
        "Only the frames up to this time");
    command.repeatable_option(
        "--around", "PATTERN",
        [&](const std::string& text) {
            selection.around.emplace_back([pattern = parse_pattern(text)](const Frame& frame) {
                return pattern.matches(frame);
            });
        },
        "Only the frames near one that matches: 085, 581#80");
    command.option(
        "--window", "TIME",
        [&](const std::string& text) {
            selection.window = parse_time(text, TimeUnit::seconds, 0s, 24h * 365);
        },
        "How near, before and after (default 5s)");
}

void check_selection(const Options& options) {
    const SelectionOptions& selection = options.selection;
    if (selection.window && selection.around.empty())
        throw UsageError("--window: needs a frame to look for; give --around");
    if (selection.any() && options.explain)
        throw UsageError("--explain: cannot be used with --since, --until or --around");
    if (!options.good_log.empty() &&
        (options.explain || options.writer.format != FrameFormat::log)) {
        throw UsageError(
            "--compare: it has an output of its own, so it cannot be used with --to or --explain");
    }
}

}  // namespace

void declare(Command& command, Options& options) {
    static constexpr std::array<std::string_view, 2> directions = {"received", "sent"};
    AnalysisOptions& analysis = options.analysis;
    command.arguments("FILE", options.inputs, Command::Presence::optional,
                      "Serial captures, packet captures or CAN logs, or bytes in hex "
                      "(default stdin)");
    command.group("Input");
    command.choice("--from", analysis.capture.format, capture_format_names,
                   "The kind of capture (default auto)");
    command.option(
        "--flow", Command::alternatives(flow_names),
        [&](const std::string& text) {
            analysis.unmarked_flow = static_cast<Flow>(parse_choice(text, flow_names));
            analysis.capture.first_flow = analysis.unmarked_flow;
        },
        "The direction of the bytes, if the capture does not show it (default from-can)");
    command.option(
        "--only", Command::alternatives(directions),
        [&](const std::string& text) {
            analysis.only =
                parse_choice(text, directions) == 0 ? Direction::received : Direction::sent;
        },
        "Decode only one direction");
    command.option(
        "--port", "NAME", [&](const std::string& name) { analysis.capture.port = name; },
        "The port, USB device or connection to read, if the capture holds several");
    declare_log_options(command, analysis.capture.log);
    options.settings.declare_conversion(command);
    declare_selection(command, options.selection);
    declare_writer_options(command, options.writer, true);
    declare_output(command, options.output);
    command.option(
        "--compare", "GOOD", [&](const std::string& path) { options.good_log = path; },
        "Show what differs between the log GOOD and the input");
    command.flag("--explain", options.explain,
                 "Show the bytes of each frame, with a label for each field");
    command.flag("--stats", options.stats,
                 "At the end, print the count and period of each ID on stderr");
    options.signals.declare(command);
    command.group("An unknown converter");
    command.flag("--learn", options.learn,
                 "Print a layout file for the capture; see canfdcom-layout(5)");
    command.repeatable_option(
        "--known", "LOG", [&](const std::string& log) { options.known.push_back(log); },
        "With --learn: some frames that are in the capture");
    command.common_jobs(
        {{"Show the frames in a serial log", "canfdcom-decode --to table terminal.log"},
         {"Find what went wrong in a CAN log", "canfdcom-decode --to summary bus.log"},
         {"Show signals", "canfdcom-decode --dbc machine.dbc --to table bus.log"},
         {"Work out the format of an unknown converter",
          "canfdcom-decode --learn --known known.log unknown.txt"}});
    command.examples({"canfdcom-decode --to pcapng -o bus.pcapng terminal.log",
                      "canfdcom-decode --explain AA C2 03 01 11 22 55",
                      "canfdcom-decode -m transparent-id --id-offset 2 --gap 5 analyser.csv"});
}

AnalysisOptions resolve(const Options& options, const Settings& settings) {
    if (options.output.empty()) check_writer_options(options.writer);
    check_selection(options);
    const FrameFormat format = options.writer.format;
    if (options.explain && format != FrameFormat::log && format != FrameFormat::compact &&
        format != FrameFormat::table)
        throw UsageError("--explain: it works only with --to log, compact or table");

    if (format == FrameFormat::live && !options.output.empty())
        throw UsageError("--output: --to live draws on the terminal, and writes no file");

    if (options.output.ends_with(".pcapng") && format != FrameFormat::pcapng)
        warn(options.output + " will hold text; for Wireshark, add --to pcapng");
    if (options.output.ends_with(".blf") && format != FrameFormat::blf)
        warn(options.output + " will not be a BLF file; add --to blf");

    AnalysisOptions analysis = options.analysis;
    analysis.conversion = settings.conversion(Role::analyst);
    const Mode* mode = settings.mode;
    // Detection can also find the settings that a mode lacks.
    analysis.detects_mode = mode == nullptr || mode->missing(analysis.conversion);
    if (settings.device != nullptr) analysis.modes = settings.device->modes;
    if (mode != nullptr) analysis.modes = {mode};
    if (mode != nullptr && mode->payload == Mode::Payload::registers)
        check_registers(analysis, settings.slave);
    analysis.capture.log.keeps_bus = options.writer.keeps_bus || format == FrameFormat::live ||
                                     format == FrameFormat::summary || !options.good_log.empty();
    analysis.knows_id = settings.is_given("id");
    if (settings.is_given("gap")) analysis.gap = settings.gap;
    return analysis;
}

}  // namespace canfdcom::decode
