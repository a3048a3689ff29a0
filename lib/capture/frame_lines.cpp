#include "capture/frame_lines.hpp"

#include "capture/line_reader.hpp"
#include "capture/terminal/radix.hpp"
#include "codec/detect/identify.hpp"
#include "logs/patterns/log_patterns.hpp"

namespace canfdcom {
namespace {

/// What the reader of terminal logs makes of the lines.
struct Trial final : CaptureSink {
    void on_chunk(const Chunk& chunk) override {
        append(samples[chunk.passage.direction == Direction::sent ? 1 : 0].bytes, chunk.bytes);
    }

    void on_fault(FaultKind /*kind*/, const Message& /*reason*/, std::uint64_t /*line*/,
                  Direction /*direction*/) override {
        ++faults;
    }

    std::array<Sample, 2> samples = {Sample{Flow::from_can}, Sample{Flow::to_can}};
    std::size_t faults = 0;
};

}  // namespace

bool holds_frame_lines(std::string_view text, const CaptureOptions& options) {
    const std::vector<std::string> lines = logs::sample_lines(text, true);
    const std::optional<logs::LogPatterns> guess = logs::guess_patterns(text);
    if (!guess || guess->is_certain) return guess.has_value();

    // A counter or a time before serial bytes may look like an ID. If the lines can be read as
    // serial bytes, and a mode fits those or was given, that is what they are.
    Habits habits;
    if (weigh_radix(text) == RadixEvidence::decimal) habits.radix = Habits::Radix::seems_decimal;
    Trial trial;
    for (int round = 0; round < 2; ++round) {  // the first only learns the habits
        trial = {};
        const auto reader = make_log_reader({options, habits, trial});
        for (std::size_t i = 0; i < lines.size(); ++i) reader->read({lines[i], i + 1});
        reader->finish();
    }
    const bool has_bytes = !trial.samples[0].bytes.empty() || !trial.samples[1].bytes.empty();
    if (!has_bytes || 2 * trial.faults >= guess->frames) return true;
    return options.count_records && 8 * options.count_records(trial.samples) < guess->frames;
}

}  // namespace canfdcom
