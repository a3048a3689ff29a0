#include "analysis/analysis.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "analysis/diagnosis.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/detect/hidden_check.hpp"
#include "codec/learn/learn.hpp"

namespace canfdcom {
namespace {

/// How long findings wait for a direction that has stopped in the middle of a record.
constexpr std::size_t longest_backlog = 4096;

/// Whether most lines are frames in a mode that writes text.
bool is_text_of_a_mode(std::string_view text, const AnalysisOptions& options) {
    // A host's lines can be as plain as those of a hex dump, so they count only in a given mode.
    const Flow flow = options.detects_mode ? Flow::from_can : options.unmarked_flow;
    const ByteView start = as_bytes(text.substr(0, 4096));
    const Sample sample{flow, {start.begin(), start.end()}};
    Modes modes = options.modes;
    std::erase_if(modes, [](const Mode* mode) { return !mode->is_text; });
    return identify({&sample, 1}, options.conversion, modes).has_frames;
}

CaptureOptions capture_options(const AnalysisOptions& options) {
    CaptureOptions capture = options.capture;
    const Conversion& given = options.conversion;
    capture.is_text_of_a_mode = [&options](std::string_view text) {
        return is_text_of_a_mode(text, options);
    };
    if (!options.detects_mode && !can_detect(given)) return capture;
    capture.count_records = [&options](std::span<const Sample> samples) {
        const Modes modes = options.detects_mode ? options.modes : Modes{options.conversion.mode};
        // One direction may hold little but commands.
        std::size_t records = identify(samples, options.conversion, modes).records;
        for (const Sample& sample : samples)
            records = std::max(records, identify({&sample, 1}, options.conversion, modes).records);
        return records;
    };
    return capture;
}

}  // namespace

Analysis::Analysis(const AnalysisOptions& options, Report& report)
    : options_(options), report_(report), reader_(capture_options(options), *this) {
    if (options.detects_mode) {
        detector_.emplace(options.conversion, options.modes,
                          static_cast<ModeDetector::Listener&>(*this));
    } else {
        conversion_ = options.conversion;
        make_decoder_ = decoders_for(options.conversion);
    }
}

void Analysis::hurry() {
    reader_.hurry();
    if (detector_) detector_->hurry();
    release(false);
}

void Analysis::rest(Pause pause) {
    reader_.hurry();
    if (pause == Pause::silence) {
        reader_.stall();
        if (detector_) detector_->hurry();
    }
    for (const auto& lane : lanes_) lane->stream.rest(pause);
    release(pause == Pause::silence);
}

void Analysis::finish() {
    reader_.finish();
    if (detector_) detector_->finish();
    for (const auto& lane : lanes_) lane->stream.finish();
    release(true);

    if (!has_bytes_ && !has_faults_ && !reader_.why_no_bytes().text.empty()) {
        const Message reason = reader_.why_no_bytes().at("no serial bytes found");
        if (detector_) throw UsageError(reason);
        report_.on_fault(FaultKind::unreadable_line, reason, 0);
    } else if (has_bytes_ && lanes_.empty()) {
        report_.on_note(fmt::format("the capture holds no {} bytes",
                                    options_.only == Direction::sent ? "sent" : "received"),
                        0);
    }
    if (!detector_) suggest_another_mode();
    if (conversion_ && ends_data_in_check(samples(), *conversion_))
        report_.on_note({hidden_check_reason, {"learn"}}, 0);
}

std::vector<Sample> Analysis::samples() const {
    std::vector<Sample> samples;
    samples.reserve(lanes_.size());
    for (const auto& lane : lanes_) samples.push_back(lane->stream.sample());
    return samples;
}

bool Analysis::is_wanted(Direction direction) const {
    return !options_.only || flow_of(*options_.only) == flow_of(direction);
}

bool Analysis::ignores_line_ends(Direction direction) const {
    return conversion_ && !is_provisional_ &&
           wire_of(*conversion_, flow_of(direction)).framing == Framing::content;
}

Analysis::Lane& Analysis::lane_of(Direction direction) {
    for (const auto& lane : lanes_) {
        if (lane->direction == direction) return *lane;
    }
    const Flow flow = flow_of(direction);
    const auto make = [this, flow](DecoderSink& sink) {
        return detector_ ? detector_->make_decoder(flow, sink) : make_decoder_(flow, sink);
    };
    const auto doubt = [this](std::string_view reason, std::uint64_t line) {
        report_.on_note(reason, line);
    };
    warn_of_missing_id(flow);
    lanes_.push_back(
        std::make_unique<Lane>(direction,
                               CapturedStream::Setup{flow, detector_ ? std::nullopt : conversion_,
                                                     options_.gap, make, doubt},
                               report_));
    if (lanes_.size() > 1) {
        for (const auto& lane : lanes_) lane->stream.backlog().hold();
    }
    return *lanes_.back();
}

void Analysis::release(bool all) {
    constexpr std::uint64_t never = std::numeric_limits<std::uint64_t>::max();
    while (lanes_.size() > 1) {
        Backlog* oldest = nullptr;
        std::uint64_t turn = never;
        for (const auto& lane : lanes_) {
            if (lane->stream.backlog().turn().value_or(never) >= turn) continue;
            oldest = &lane->stream.backlog();
            turn = oldest->turn().value_or(never);
        }
        if (oldest == nullptr) return;
        const auto may_come_first = [&](const auto& other) {
            return other->stream.backlog().size() == 0 && other->stream.undecided_turn() < turn;
        };
        if (!all && oldest->size() < longest_backlog && std::ranges::any_of(lanes_, may_come_first))
            return;
        oldest->release();
    }
}

void Analysis::warn_of_missing_id(Flow flow) {
    const bool needs_id = conversion_ && !wire_of(*conversion_, flow).has_id;
    if (!needs_id || options_.knows_id || std::exchange(warned_of_id_, true)) return;
    report_.on_note({fmt::format("{} bytes {} CAN do not hold the ID, so the frames are "
                                 "shown with ID {}",
                                 conversion_->mode->name, flow == Flow::to_can ? "to" : "from",
                                 format_id(conversion_->id, conversion_->extended)),
                     {"give-id"}},
                    0);
}

void Analysis::suggest_another_mode() {
    const auto is_damaged = [](const auto& lane) { return lane->stream.has_damage(); };
    if (options_.conversion.mode->make_dialogue || std::ranges::none_of(lanes_, is_damaged)) return;
    const std::vector<Sample> samples = this->samples();
    const Identification result = identify(samples, options_.conversion, all_modes());
    std::vector<std::string> choices;
    choices.reserve(result.candidates.size());
    for (const Conversion& candidate : result.candidates) choices.push_back(flags_for(candidate));
    if (result.twin && result.twin->mode == options_.conversion.mode) return;
    if (!choices.empty() && !std::ranges::contains(choices, flags_for(options_.conversion))) {
        report_.on_note(fmt::format("these bytes fit {}", list_of(choices)), 0);
    } else if (choices.empty() && went_through_text(samples)) {
        report_.on_note(saved_as_text, 0);
    }
}

void Analysis::on_chunk(const Chunk& chunk) {
    has_bytes_ |= !chunk.bytes.empty();
    if (!is_wanted(chunk.passage.direction)) return;
    const bool only_ends_line = chunk.bytes.empty() && chunk.ending == Ending::read;
    if (only_ends_line && ignores_line_ends(chunk.passage.direction)) return;
    lane_of(chunk.passage.direction).stream.add(chunk, ++turn_);
    if (lanes_.size() > 1) release(false);
}

void Analysis::on_reads(const Reads& reads) {
    if (!ignores_line_ends(reads.direction) || !is_wanted(reads.direction)) {
        CaptureSink::on_reads(reads);
        return;
    }
    lane_of(reads.direction).stream.add(reads, turn_ + 1);
    turn_ += reads.reads.size();
    release(false);
}

void Analysis::on_fault(FaultKind kind, const Message& reason, std::uint64_t line,
                        Direction direction) {
    has_faults_ = true;
    if (direction != Direction::unknown && !is_wanted(direction)) return;
    if (kind != FaultKind::other_port) {
        if (direction != Direction::unknown || lanes_.empty()) lane_of(direction);
        for (const auto& lane : lanes_) {
            if (direction == Direction::unknown || lane->direction == direction)
                lane->stream.interrupt(lane->direction == direction);
        }
        release(false);
    }
    report_.on_fault(kind, reason, line);
}

void Analysis::on_open_end(std::uint64_t line) {
    for (const auto& lane : lanes_) lane->stream.doubt_end_of(line);
}

void Analysis::on_break() {
    for (const auto& lane : lanes_) lane->stream.finish();
    release(false);
}

void Analysis::on_note(const Message& text, std::uint64_t line) {
    report_.on_note(text, line);
}

void Analysis::on_detected(const Conversion& conversion, bool provisional) {
    conversion_ = conversion;
    is_provisional_ = provisional;
    report_.on_mode(conversion, provisional);
    for (const auto& lane : lanes_) {
        warn_of_missing_id(flow_of(lane->direction));
    }
}

void Analysis::on_undetected(const Message& reason) {
    const std::vector<Sample> samples = this->samples();
    const Identification any = identify(samples, options_.conversion, all_modes());
    const bool fits_nothing = any.candidates.empty() && !any.but_for_check;
    const auto diagnosis =
        fits_nothing && !went_through_text(samples) ? diagnose(samples) : std::nullopt;
    if (!diagnosis) throw UsageError(reason);
    const bool has_records = learn::has_records(samples);
    throw UsageError(
        "no mode fits: " + *diagnosis,
        {has_bare_data(options_.modes) ? (has_records ? "learn-or-bare-data" : "may-be-bare-data")
                                       : (has_records ? "learn" : "")});
}

}  // namespace canfdcom
