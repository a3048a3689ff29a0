#include "learn.hpp"

#include <algorithm>

#include "analysis/diagnosis.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/destination.hpp"
#include "cli/messages.hpp"
#include "codec/learn/learn.hpp"
#include "io/file.hpp"
#include "logs/can_log_reader.hpp"

namespace canfdcom::decode {
namespace {

std::string place_of(const std::string& name, std::uint64_t line) {
    return line == 0 ? name : fmt::format("{}:{}", name, line);
}

class KnownFrames final : LogSink {
public:
    /// `source` is a CAN log, or one frame.
    void read(const std::string& source) {
        const bool is_frame = !file_exists(source) && source.contains('#');
        name_ = is_frame ? "--known" : source;
        const std::size_t earlier = count_;
        CanLogReader reader(*this);
        if (is_frame) {
            reader.feed(as_bytes(source + "\n"));
        } else {
            InputFile file(source);
            for (ByteView block = file.read(); !block.empty(); block = file.read())
                reader.feed(block);
        }
        reader.finish();
        if (count_ == earlier) throw UsageError(name_ + ": there is no frame in it");
    }

    std::vector<Frame> frames;

private:
    void on_frame(const FrameEvent& event) override {
        ++count_;
        if (std::ranges::contains(frames, event.frame)) return;
        if (frames.size() < learn::most_known_frames) return frames.push_back(event.frame);
        if (!std::exchange(has_too_many_, true))
            say(fmt::format("{}: only the first {} known frames are used", name_, frames.size()));
    }

    void on_fault(FaultKind /*kind*/, const Message& reason, std::uint64_t line) override {
        throw UsageError(reason.at(place_of(name_, line)));
    }

    void on_note(const Message& text, std::uint64_t line) override {
        warn(text.at(place_of(name_, line)));
    }

    std::string name_;
    std::size_t count_ = 0;
    bool has_too_many_ = false;
};

/// Collects the start of each direction's bytes.
class Sampler final : CaptureSink {
public:
    Sampler(const AnalysisOptions& options, const std::string& path) : options_(options) {
        InputFile file(path);
        name = file.name();
        CaptureReader reader(options.capture, *this);
        for (ByteView block = file.read(); !block.empty(); block = file.read()) {
            reader.feed(block);
            if (is_cut_) break;
        }
        if (is_cut_) {
            say(fmt::format("{}: only the first {} KiB are used", name, learn::most_bytes / 1024));
        } else {
            reader.finish();
        }
    }

    std::string name;
    std::array<Sample, 2> samples = {Sample{Flow::from_can}, Sample{Flow::to_can}};

private:
    Sample& sample_of(Direction direction) {
        return samples[flow_of(direction, options_.unmarked_flow) == Flow::to_can ? 1 : 0];
    }

    void on_chunk(const Chunk& chunk) override {
        Sample& sample = sample_of(chunk.passage.direction);
        if (is_cut_ || (options_.only && &sample != &sample_of(*options_.only))) return;
        const std::size_t room = learn::most_bytes - sample.bytes.size();
        is_cut_ = chunk.bytes.size() > room;
        append(sample.bytes, chunk.bytes.first(std::min(room, chunk.bytes.size())));
        if (chunk.ending == Ending::read && !is_cut_) sample.mark(Pause::gap);
    }

    void on_fault(FaultKind /*kind*/, const Message& reason, std::uint64_t line,
                  Direction /*direction*/) override {
        warn(reason.at(place_of(name, line)));
    }

    void on_note(const Message& text, std::uint64_t line) override {
        say(text.at(place_of(name, line)));
    }

    const AnalysisOptions& options_;
    bool is_cut_ = false;
};

void name_fitting_mode(const Sampler& capture) {
    std::vector<Sample> starts;
    for (const Sample& sample : capture.samples) {
        const std::size_t size = std::min<std::size_t>(sample.bytes.size(), 4096);
        starts.push_back({sample.flow, {sample.bytes.data(), sample.bytes.data() + size}});
    }
    const Identification found = identify(starts, {}, all_modes());
    if (found.is_certain()) {
        say(fmt::format("{}: these bytes also fit {}", capture.name,
                        flags_for(found.candidates[0])));
    }
}

}  // namespace

ExitStatus run_learn(const Options& options) {
    if (options.inputs.size() > 1) throw UsageError("--learn: it reads one capture");
    if (options.settings.resolve().mode != nullptr)
        throw UsageError("--learn: it finds a layout, so give no mode, device or layout");
    if (options.explain || options.stats || options.writer.format != FrameFormat::log) {
        throw UsageError(
            "--learn: it prints a layout, so --to, --explain and --stats do not apply");
    }
    KnownFrames known;
    for (const std::string& source : options.known) known.read(source);
    const Sampler capture(options.analysis, options.inputs.empty() ? "-" : options.inputs[0]);

    const std::optional<learn::Lesson> lesson = learn::learn(capture.samples, known.frames);
    if (!lesson) {
        say(fmt::format(
            "{}: no layout found: {}", capture.name,
            diagnose(capture.samples)
                .value_or("there are too few bytes, or they are noise (check the baud rate)")));
        return ExitStatus::incomplete;
    }
    Destination destination(options.output);
    destination.output().write(to_toml(*lesson));
    destination.finish();
    name_fitting_mode(capture);
    if (lesson->questions.empty()) return ExitStatus::done;
    say(fmt::format("{}: the layout is a guess; its comments have {}{}", capture.name,
                    count_of(lesson->questions.size(), "open question"),
                    known.frames.empty() ? "; give some frames of the capture with --known" : ""));
    return ExitStatus::incomplete;
}

}  // namespace canfdcom::decode
