#include "analysis/captured_stream.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t sample_size = 4096;

/// Written so that no time from a log can overflow.
bool are_apart(Timestamp last, Timestamp time, Duration least) {
    return time < last || time - least >= last;
}

}  // namespace

CapturedStream::CapturedStream(Setup setup, Report& report)
    : setup_(std::move(setup)),
      report_(report),
      // A detector takes gaps as hints, and keeps them from the modes that have no use for them.
      framing_(setup_.conversion ? wire_of(*setup_.conversion, setup_.flow).framing
                                 : Framing::crc_and_gap),
      decoder_(setup_.make_decoder(*this)),
      sample_{setup_.flow} {
    if (framing_ == Framing::gap) longest_.emplace();
}

void CapturedStream::add(const Chunk& chunk, std::uint64_t turn) {
    if (!chunk.bytes.empty()) {
        if (framing_ == Framing::gap) check_boundaries(chunk);
        pause_before(chunk.passage.time);
        timeline_.add(chunk.bytes.size(), {chunk.passage, chunk.line, turn});
        feed(chunk.bytes);
    } else if (chunk.ending == Ending::byte) {
        pause_before(chunk.passage.time);
    }
    if (framing_ == Framing::content || chunk.ending == Ending::open) return;
    if (setup_.gap && chunk.passage.time && chunk.ending != Ending::blind) {
        awaits_gap_ = true;
    } else if (chunk.ending == Ending::read) {
        pause(Pause::gap);
    }
}

void CapturedStream::add(const Reads& reads, std::uint64_t turn) {
    std::size_t fed = 0;
    std::size_t start = 0;
    const Location where{{std::nullopt, reads.direction}, reads.first_line, turn};
    if (!reads.has_times) last_time_.reset();
    for (std::size_t index = 0; index < reads.reads.size(); ++index) {
        const auto [end, time] = reads.reads[index];
        if (reads.has_times && follows_silence(time)) {
            feed(reads.bytes.subspan(fed, start - fed));
            fed = start;
            pause(Pause::silence);
        }
        // Set in place: copying a struct just after setting its fields stalls the processor.
        Location& added = timeline_.add(end - start, where);
        added.line = reads.first_line + index;
        added.turn = turn + index;
        if (reads.has_times) {
            added.passage.time = time;
            last_time_ = time;
        }
        start = end;
    }
    feed(reads.bytes.subspan(fed));
}

void CapturedStream::feed(ByteView bytes) {
    if (const std::size_t room = sample_size - sample_.bytes.size())
        append(sample_.bytes, bytes.first(std::min(room, bytes.size())));
    if (!is_corrupt_) decoder_->feed(bytes);
    if (timeline_.is_due_for_pruning()) timeline_.prune(decoder_->pending(), unreported_);
}

void CapturedStream::check_boundaries(const Chunk& chunk) {
    const bool has_times = chunk.ending == Ending::byte && chunk.passage.time;
    const bool lacks_boundaries = chunk.ending == Ending::blind ||
                                  (chunk.ending == Ending::byte && !(has_times && setup_.gap));
    if (!lacks_boundaries) return;
    if (wire_of(*setup_.conversion, setup_.flow).is_stream) {
        // The data is right whatever the cuts, and a converter cuts an unbroken stream like this.
        on_doubt({timeline_.end(), {}},
                 "the capture shows no boundaries between serial frames, so all bytes are read as "
                 "one serial frame");
        return;
    }
    throw UsageError(
        fmt::format(
            "{} needs the boundaries between serial frames, but {}", setup_.conversion->mode->name,
            has_times ? "this capture shows single bytes" : "raw bytes and dumps do not show them"),
        {has_times ? "give-gap" : "record-boundaries"});
}

bool CapturedStream::follows_silence(Timestamp time) const {
    return last_time_ &&
           are_apart(*last_time_, time, std::max(silence_time, setup_.gap.value_or(0s)));
}

void CapturedStream::pause_before(std::optional<Timestamp> time) {
    if (time && framing_ != Framing::gap && follows_silence(*time)) {
        pause(Pause::silence);
    } else if (awaits_gap_ &&
               (!time || !last_time_ || are_apart(*last_time_, *time, setup_.gap.value_or(0s)))) {
        pause(Pause::gap);
    }
    awaits_gap_ = false;
    last_time_ = time;
}

void CapturedStream::pause(Pause pause) {
    awaits_gap_ = false;
    if (sample_.bytes.size() < sample_size) sample_.mark(pause);
    if (std::exchange(is_corrupt_, false)) {
        report_corrupt();
    } else {
        decoder_->pause(pause);
    }
}

void CapturedStream::interrupt(bool inside_read) {
    if (framing_ != Framing::gap) {
        pause(Pause::end);
        return;
    }
    // What is left of a serial frame would make a valid CAN frame with the wrong data.
    is_corrupt_ |= inside_read || timeline_.end() > unreported_;
    if (!inside_read) pause(Pause::end);
}

void CapturedStream::report_corrupt() {
    const std::uint64_t start = std::exchange(unreported_, timeline_.end());
    decoder_ = setup_.make_decoder(*this);
    decoder_start_ = timeline_.end();
    if (start == timeline_.end()) return;
    backlog_.on_damage({.kind = FaultKind::incomplete,
                        .reason = "a part of this serial frame is missing",
                        .start = {start, {}},
                        .length = timeline_.end() - start},
                       timeline_.at(start));
}

void CapturedStream::rest(Pause pause) {
    if (framing_ != Framing::gap) {
        decoder_->pause(pause);
    } else if (awaits_gap_ && pause == Pause::silence && setup_.gap <= silence_time) {
        this->pause(Pause::gap);
    }
}

void CapturedStream::finish() {
    pause(Pause::end);
}

std::uint64_t CapturedStream::undecided_turn() {
    const std::size_t pending = decoder_->pending();
    if (pending == 0) return std::numeric_limits<std::uint64_t>::max();
    return timeline_.at(timeline_.end() - pending).turn;
}

const Location& CapturedStream::settle(const Record& record) {
    unreported_ = decoder_start_ + record.offset + record.bytes.size();
    return timeline_.at(unreported_ - 1);
}

void CapturedStream::on_batch(std::span<FrameEvent> events) {
    const bool is_plain = !backlog_.holds() && !longest_;
    // Raw bytes have no lines and no times, so there is nothing to add to their frames.
    const Location& last = settle(events.back().record);
    if (is_plain && decoder_start_ == 0 && last.line == 0 && !last.passage.time &&
        last.passage.direction == Direction::unknown)
        return report_.on_frames(events);
    for (FrameEvent& event : events) {
        const Location& where = settle(event.record);
        event.record.offset += decoder_start_;
        // A line of a layout may say which way its frame went.
        if (event.direction != Direction::sent) event.direction = where.passage.direction;
        event.line = where.line;
        if (where.passage.time) event.time = where.passage.time;
        if (!is_plain && !(longest_ && is_cut_short(event.frame, event.record, where)))
            backlog_.on_frame(event, where);
    }
    if (is_plain) report_.on_frames(events);
}

bool CapturedStream::is_cut_short(const Frame& frame, const Record& record, const Location& where) {
    if (where.line != open_line_) {
        longest_->add(frame);
        return false;
    }
    if (!longest_->has_longer(frame)) return false;
    // Without IDs, lengths differ from line to line as a rule.
    if (!wire_of(*setup_.conversion, setup_.flow).has_id) {
        setup_.on_doubt("the line has no end; if the file was cut, its last frame may lack bytes",
                        where.line);
        return false;
    }
    backlog_.on_damage(
        {.kind = FaultKind::incomplete,
         .reason =
             "the line seems cut short: it has no end, and earlier frames with this ID are longer",
         .start = record,
         .length = record.bytes.size()},
        where);
    return true;
}

void CapturedStream::on_packet(const Record& record) {
    backlog_.on_packet(shifted(record), settle(record));
}

void CapturedStream::on_damage(const Damage& damage) {
    Damage moved = damage;
    moved.start = shifted(damage.start);
    unreported_ = moved.start.offset + damage.length;
    has_damage_ = true;
    backlog_.on_damage(moved, timeline_.at(moved.start.offset));
}

void CapturedStream::on_doubt(const Record& record, std::string_view reason) {
    if (std::exchange(has_doubted_, true)) return;
    setup_.on_doubt(reason, timeline_.end() > 0 ? timeline_.at(shifted(record).offset).line : 0);
}

}  // namespace canfdcom
