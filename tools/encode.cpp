#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "cli/destination.hpp"
#include "cli/fault_log.hpp"
#include "cli/inputs.hpp"
#include "cli/messages.hpp"
#include "cli/settings_options.hpp"
#include "cli/signal_options.hpp"
#include "codec/mode.hpp"
#include "io/file.hpp"
#include "logs/can_log_reader.hpp"
#include "logs/readers/candump_line.hpp"
#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "settings/allow_filter.hpp"

namespace canfdcom {
namespace {

enum class SerialFormat { hex, bin };
constexpr std::array<std::string_view, 2> serial_format_names = {"hex", "bin"};

struct Options {
    std::vector<std::string> inputs;
    SerialFormat format = SerialFormat::hex;
    std::optional<Flow> flow;
    LogOptions log;
    std::string output;
    SettingsOptions settings;
    SignalOptions signals;
};

void declare(Command& command, Options& options) {
    command.arguments("FILE|FRAME", options.inputs, Command::Presence::optional,
                      "CAN logs, or frames such as 123#1122 (default stdin)");
    command.choice("--to", options.format, serial_format_names,
                   "hex: one serial frame on each line (default); bin: raw bytes");
    command.option(
        "--flow", Command::alternatives(flow_names),
        [&](const std::string& text) {
            options.flow = static_cast<Flow>(parse_choice(text, flow_names));
        },
        "to-can: what a host sends (default); from-can: what a converter sends");
    declare_output(command, options.output);
    declare_log_options(command, options.log);
    options.settings.declare_conversion(command);
    options.settings.declare_self_receive(command);
    options.signals.declare_dbc(command);
    command.examples(
        {"canfdcom-encode -d usb-can-a 103#1122",
         "canfdcom-encode -m fixed13 --to bin bus.log > bytes.bin",
         "candump -L can0 | canfdcom-encode -m transparent --with-info --with-id --flow from-can"});
}

Flow flow_of(const Options& options, const Settings& settings) {
    if (!options.flow && (settings.with_info || settings.with_id)) {
        throw UsageError(
            "with-info and with-id apply only to frames from CAN: if a host sends these bytes, the "
            "converter transmits them as data; give --flow to-can or --flow from-can");
    }
    return options.flow.value_or(Flow::to_can);
}

/// CAN logs in, serial frames out.
class Pipeline final : LogSink, SerialSink {
public:
    Pipeline(const Options& options, const Settings& settings)
        : format_(options.format),
          log_options_(options.log),
          flow_(flow_of(options, settings)),
          filter_(settings),
          encoder_(make_encoder(settings.conversion(Role::analyst), flow_, *this)),
          destination_(options.output) {}

    void encode_argument(const std::string& frame, std::size_t number) {
        sources_.push_back({fmt::format("argument {}", number), false, last_tag_});
        CanLogReader reader(*this);
        reader.feed(as_bytes(frame));
        reader.finish();
    }

    void encode_file(const std::string& path) {
        InputFile file(path);
        sources_.push_back({file.name(), true, last_tag_});
        CanLogReader reader(*this, log_options_);
        while (true) {
            if (!file.ready()) output_.flush();
            const ByteView block = file.read();
            if (block.empty()) break;
            reader.feed(block);
        }
        reader.finish();
    }

    void flush() { output_.flush(); }

    /// Returns whether everything was converted.
    bool finish(const InputCounts& inputs) {
        encoder_->finish();
        output_.flush();
        if (inputs.read > 0 && (faults_.total() == 0 || !destination_.keeps_old_file()))
            destination_.finish();
        if (const auto summary = filter_.summary()) say(*summary);
        faults_.summarise();
        return faults_.total() == 0;
    }

private:
    /// Tags number the lines of all inputs in a row, since a Modbus message may span several.
    struct Source {
        std::string name;
        bool has_lines;
        std::uint64_t tags_before;
    };

    std::uint64_t tag_of(std::uint64_t line) {
        return last_tag_ = sources_.back().tags_before + line;
    }

    /// Line 0 stands for the whole input.
    std::string place_of_line(std::uint64_t line) {
        return line == 0 ? sources_.back().name : place_of(tag_of(line));
    }

    std::string place_of(std::uint64_t tag) const {
        const auto source = std::ranges::lower_bound(sources_, tag, {}, &Source::tags_before) - 1;
        if (source->has_lines) return fmt::format("{}:{}", source->name, tag - source->tags_before);
        return source->name;
    }

    void on_frames(std::span<const FrameEvent> events) override {
        for (const FrameEvent& event : events) on_frame(event);
    }

    void on_frame(const FrameEvent& event) override {
        const std::uint64_t tag = tag_of(event.line);
        if (!filter_.passes(event.frame, flow_)) return;
        if (event.frame.esi && !std::exchange(warned_of_esi_, true)) {
            warn(place_of(tag) +
                 ": the ESI flag is dropped, because no converter carries it; the transmitting CAN "
                 "controller sets this flag itself");
        }
        encoder_->encode(event.frame, tag);
    }

    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line) override {
        faults_.report(kind, [&] { return reason.at(place_of_line(line)); });
    }

    void on_note(const Message& text, std::uint64_t line) override {
        const Message placed = text.at(place_of_line(line));
        say(text.severity == Severity::info ? placed : placed.as(Severity::warning));
    }

    void on_refusal(const Refusal& refusal) override {
        faults_.report(refusal.kind, [&] { return refusal.reason.at(place_of(refusal.tag)); });
    }

    void on_serial_frame(ByteView bytes) override {
        char* out = output_.reserve(3 * bytes.size());
        if (format_ == SerialFormat::bin) {
            output_.commit(out + as_text(bytes).copy(out, bytes.size()));
            return;
        }
        output_.commit(put_text(put_spaced_hex(out, bytes), "\n"));
    }

    SerialFormat format_;
    LogOptions log_options_;
    Flow flow_;
    AllowFilter filter_;
    std::unique_ptr<Encoder> encoder_;
    Destination destination_;
    Output& output_ = destination_.output();
    FaultLog faults_;
    std::vector<Source> sources_;
    std::uint64_t last_tag_ = 0;
    bool warned_of_esi_ = false;
};

bool is_frame_argument(const std::string& argument) {
    return argument.contains('#') && !argument.contains('/') &&
           (read_candump_line(argument).kind == LogEntry::Kind::frame || !file_exists(argument));
}

/// `123#11 22 33` is one frame that the shell has cut up, and its first part is a wrong frame.
void refuse_split_frames(const std::vector<std::string>& inputs) {
    for (std::size_t i = 1; i < inputs.size(); ++i) {
        if (!is_frame_argument(inputs[i - 1])) continue;
        std::string joined = inputs[i - 1];
        for (std::size_t next = i; next < inputs.size(); ++next) {
            if (!std::ranges::all_of(inputs[next], is_hex) || file_exists(inputs[next])) break;
            joined += inputs[next];
        }
        if (joined == inputs[i - 1]) continue;
        throw UsageError(
            fmt::format("{} is neither a file nor a frame; write a frame's data "
                        "without spaces: {}",
                        cite(inputs[i]), joined));
    }
}

/// Reports each argument that is a malformed frame. Returns whether all of them are sound.
bool check_frame_arguments(const std::vector<std::string>& inputs) {
    bool are_sound = true;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        if (!is_frame_argument(inputs[i])) continue;
        const LogEntry entry = read_candump_line(inputs[i]);
        if (entry.kind != LogEntry::Kind::blank && entry.kind != LogEntry::Kind::invalid) continue;
        say(fmt::format("argument {}: {}: {}", i + 1, cite(inputs[i]),
                        entry.reason.empty() ? "the ID is missing" : entry.reason));
        are_sound = false;
    }
    return are_sound;
}

/// A file may be called `log (2)`. A long frame cannot even be looked up as a file.
bool is_named_argument(const std::string& argument) {
    if (!is_named_frame(argument)) return false;
    const bool is_closed = trim(argument).ends_with(')');
    const bool has_value = argument.contains('=');
    return (is_closed && has_value) || ((is_closed || has_value) && !file_exists(argument));
}

/// All are made before any is encoded, so that a wrong value leaves no output.
void spell_out_named_frames(Options& options) {
    for (std::size_t i = 0; i < options.inputs.size(); ++i) {
        std::string& input = options.inputs[i];
        if (!is_named_argument(input)) continue;
        input = to_string(
            frame_by_name(input, options.log.database, fmt::format("argument {}", i + 1)));
    }
}

ExitStatus run(Options& options) {
    options.log.database = options.signals.load();
    spell_out_named_frames(options);
    const Settings settings = options.settings.resolve();
    warn_of_idle_settings(settings);
    require_mode(settings);
    Pipeline pipeline(options, settings);
    refuse_split_frames(options.inputs);
    if (!check_frame_arguments(options.inputs)) return ExitStatus::incomplete;
    std::size_t number = 0;
    const auto encode = [&](const std::string& input) {
        ++number;
        if (is_frame_argument(input)) {
            pipeline.encode_argument(input, number);
        } else {
            pipeline.encode_file(input);
        }
    };
    const InputCounts inputs =
        convert_each_input(options.inputs, encode, [&] { pipeline.flush(); });
    return inputs.exit_status(pipeline.finish(inputs));
}

}  // namespace
}  // namespace canfdcom

int main(int argc, char** argv) {
    using namespace canfdcom;
    Options options;
    return run_tool(
        {"canfdcom-encode", "Turn CAN frames into the bytes of a serial-CAN converter.",
         [&](Command& command) { declare(command, options); }, [&] { return run(options); }},
        argc, argv);
}
