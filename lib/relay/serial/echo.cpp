#include "relay/serial/echo.hpp"

#include <algorithm>
#include <utility>

#include "relay/timing.hpp"

namespace canfdcom {
namespace {

/// So many echoes in a row may be lost in collisions without losing track of the rest.
constexpr std::size_t most_skipped = 4;

constexpr Duration declared_timeout = 1s;

/// A Modbus client may repeat a write, whose reply equals it, 100 ms after that reply.
constexpr Duration guessing_timeout = 80ms;

/// Shorter records would be found in other data by chance.
constexpr std::size_t shortest_evidence = 3;

}  // namespace

void EchoFinder::expect(ByteView record, Instant overdue) {
    constexpr std::size_t most_awaited = 65536;
    if (awaited() == most_awaited) {
        forget_first();
        ++missed_;
    }
    records_.push({record.size(), overdue});
    bytes_.push(record);
}

void EchoFinder::forget_first() {
    bytes_.pop(records_.front().size);
    records_.pop();
}

std::size_t EchoFinder::match(ByteView rest) {
    ByteView written = bytes_.items();
    for (std::size_t skipped = 0; skipped < std::min(awaited(), most_skipped); ++skipped) {
        const std::size_t size = records_.items()[skipped].size;
        const std::size_t compared = std::min(size, rest.size());
        if (std::ranges::equal(rest.first(compared), written.first(compared))) {
            if (compared < size) return size;
            for (std::size_t i = 0; i <= skipped; ++i) forget_first();
            missed_ += skipped;
            ++found_;
            return size;
        }
        written = written.subspan(size);
    }
    return 0;
}

ByteView EchoFinder::remove_from(ByteView bytes) {
    if (records_.empty() && held_.empty()) return bytes;
    append(held_, bytes);
    others_.clear();
    ByteView rest = held_;
    while (!rest.empty()) {
        const std::size_t size = match(rest);
        if (size > rest.size()) break;
        if (size == 0) others_.push_back(rest.front());
        if (size == 0 && place_ == Place::next_bytes && awaited() > 0) {
            ++displaced_;
            while (awaited() > 0) forget_first();
        }
        rest = rest.subspan(std::max<std::size_t>(size, 1));
    }
    held_.erase(held_.begin(), held_.end() - std::ssize(rest));
    return others_;
}

ByteView EchoFinder::release() {
    others_.clear();
    others_.swap(held_);
    return others_;
}

void EchoFinder::expire(Instant time) {
    for (; is_due(deadline(), time); ++missed_) forget_first();
}

Deadline EchoFinder::deadline() const {
    return records_.empty() ? Deadline{} : records_.front().overdue;
}

void EchoGuard::reset() {
    removed_ = EchoFinder(place_of_removed());
    noticed_ = EchoFinder(EchoFinder::Place::anywhere);
    missed_before_ = 0;
}

/// One echo may be lost in a collision, so a line that has echoed before gets more chances.
bool EchoGuard::is_known_clean() const {
    // Other bytes may have been on their way already, so they are weaker evidence than silence.
    return removed_.missed() + removed_.displaced() / 2 + noticed_.missed() >
           2 * (removed_.found() + noticed_.found());
}

void EchoGuard::on_written(ByteView record, bool is_reply, const SerialLine& line, Instant now) {
    if (!is_declared_ && (is_known_clean() || record.size() < shortest_evidence)) return;
    line_free_ = std::max(line_free_, now) + time_to_send(record.size(), line, medium_);
    // A USB adapter may keep bytes back for 16 ms, and a UART for 12 characters.
    longest_stall_ = line.time_of(12) + 30ms;
    if (is_declared_ || is_reply) {
        removed_.expect(record, line_free_ + (is_declared_ ? declared_timeout : guessing_timeout));
    } else if (!has_warned_ && noticed_.awaited() < most_skipped) {
        noticed_.expect(record, line_free_ + guessing_timeout);
    }
}

ByteView EchoGuard::on_read(ByteView bytes, Instant now) {
    last_read_ = now;
    noticed_.remove_from(bytes);
    noticed_.expire(now);
    const ByteView others = removed_.remove_from(bytes);
    if (is_declared_) {
        report_missing();
    } else if (removed_.found() + noticed_.found() > 0 && !std::exchange(has_warned_, true)) {
        tally_.warn_of_port({"the transmitted bytes came straight back", {"has-echo"}});
    }
    return others;
}

ByteView EchoGuard::on_quiet(Instant time) {
    removed_.expire(time);
    noticed_.expire(time);
    if (is_declared_) report_missing();
    return holds_bytes() && time >= last_read_ + longest_stall_ ? removed_.release() : ByteView{};
}

Deadline EchoGuard::deadline() const {
    return earliest({removed_.deadline(), noticed_.deadline(),
                     holds_bytes() ? last_read_ + longest_stall_ : Deadline{}});
}

void EchoGuard::report_missing() {
    for (; missed_before_ < removed_.missed(); ++missed_before_) {
        if (removed_.found() > 0) {
            tally_.fault(Direction::received, FaultKind::line_error,
                         "the echo of transmitted bytes was missing or changed; they may have "
                         "collided with other traffic");
        } else if (!std::exchange(has_warned_, true)) {
            tally_.warn_of_port({"no echo came back", {"has-no-echo"}});
        }
    }
}

}  // namespace canfdcom
