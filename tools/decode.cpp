#include <algorithm>

#include "base/error.hpp"
#include "capture/tokens/hex_run.hpp"
#include "cli/inputs.hpp"
#include "cli/messages.hpp"
#include "cli/progress_bar.hpp"
#include "decode/learn.hpp"
#include "decode/printer.hpp"
#include "io/clock.hpp"
#include "io/file.hpp"
#include "io/terminal.hpp"

namespace canfdcom::decode {
namespace {

void read_regular(InputFile& file, Analysis& analysis, bool shows_progress) {
    ProgressBar bar(shows_progress ? file.size().value_or(0) : 0, 500ms);
    std::uint64_t done = 0;
    for (ByteView block = file.read(); !block.empty() && !stop_requested(); block = file.read()) {
        analysis.feed(block);
        bar.update(done += block.size());
    }
}

/// Readers and decoders hold data while they wait for more. A pause in the input releases it.
void read_live(InputFile& file, Analysis& analysis, Printer& printer) {
    constexpr Duration short_rest = 20ms;
    constexpr Duration longest_hold = 250ms;
    const auto next_block = [&] {
        printer.await(file, std::nullopt);
        return file.read_until_stop();
    };
    ByteView block = next_block();
    for (Instant last_hurry = now(); !block.empty(); block = next_block()) {
        analysis.feed(block);
        if (printer.await(file, 0s)) continue;
        if (now() - last_hurry > longest_hold) {
            analysis.hurry();
            last_hurry = now();
        }
        printer.flush();
        if (printer.await(file, short_rest)) continue;
        analysis.rest(Pause::gap);
        printer.flush();
        if (printer.await(file, silence_time - short_rest)) continue;
        analysis.rest(Pause::silence);
        printer.flush();
    }
}

/// The arguments as one line, if they are bytes in hex and none of them names a file.
std::optional<std::string> bytes_in(const std::vector<std::string>& arguments) {
    if (arguments.empty() || std::ranges::any_of(arguments, file_exists)) return std::nullopt;
    std::string line;
    for (const std::string& argument : arguments) line += (line.empty() ? "" : " ") + argument;
    Habits habits;
    HexRun run;
    run.scan(line, habits);
    if (run.bytes.size() < 2 || !run.rest.empty()) return std::nullopt;
    // A date or a time of day is in hex too, and is more likely the name of a missing file.
    struct : CaptureSink {
        bool has_bytes = false;
        void on_chunk(const Chunk& chunk) override { has_bytes |= !chunk.bytes.empty(); }
        void on_fault(FaultKind /*kind*/, const Message& /*reason*/, std::uint64_t /*line*/,
                      Direction /*direction*/) override {}
    } sink;
    line += '\n';
    CaptureReader reader({.format = CaptureFormat::hex}, sink);
    reader.feed(as_bytes(line));
    reader.finish();
    return sink.has_bytes ? std::optional{line} : std::nullopt;
}

ExitStatus run(Options& options) {
    if (options.learn) return run_learn(options);
    if (!options.known.empty()) throw UsageError("--known: it works only with --learn");
    options.signals.load_for(options.writer);
    const Settings settings = options.settings.resolve();
    warn_of_idle_settings(settings);
    const AnalysisOptions analysis_options = resolve(options, settings);
    Printer printer(options, settings, analysis_options);
    // These write at the end, which Ctrl-C must not skip.
    const FrameFormat format = options.writer.format;
    if (options.stats || format == FrameFormat::summary || format == FrameFormat::blf ||
        !options.good_log.empty())
        catch_stop_signals();
    // Frames on the same terminal show the progress well enough, and would tear the bar.
    const bool shows_progress = !options.output.empty() || !is_terminal(StandardStream::out);
    const std::optional<std::string> bytes = bytes_in(options.inputs);
    bool was_cut_off = false;

    const auto decode_arguments = [&](const std::string& name) {
        Analysis analysis(analysis_options, printer);
        printer.start_capture(name, analysis);
        analysis.feed(as_bytes(bytes.value_or("")));
        analysis.finish();
    };
    const auto decode_file = [&](const std::string& path) {
        if (stop_requested()) {
            was_cut_off = true;
            return;
        }
        InputFile file(path);
        Analysis analysis(analysis_options, printer);
        printer.start_capture(file.name(), analysis);
        if (file.size()) {
            read_regular(file, analysis, shows_progress);
            was_cut_off |= stop_requested();
        } else {
            read_live(file, analysis, printer);
        }
        analysis.finish();
    };
    const auto flush = [&] { printer.flush(); };
    if (!options.good_log.empty()) {
        const InputCounts good = convert_each_input({options.good_log}, decode_file, flush);
        if (good.read == 0) return good.exit_status(false);
        printer.end_good_log();
    }
    const InputCounts inputs = bytes ? convert_each_input({"arguments"}, decode_arguments, flush)
                                     : convert_each_input(options.inputs, decode_file, flush);
    if (was_cut_off) say("interrupted before the end of the input");
    return inputs.exit_status(printer.finish(inputs) && !was_cut_off);
}

}  // namespace
}  // namespace canfdcom::decode

int main(int argc, char** argv) {
    using namespace canfdcom;
    decode::Options options;
    return run_tool({"canfdcom-decode", "Turn a serial capture of a CAN converter into CAN frames.",
                     [&](Command& command) { decode::declare(command, options); },
                     [&] { return decode::run(options); }},
                    argc, argv);
}
