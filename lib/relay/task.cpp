#include "relay/task.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {

bool Pattern::matches(const Frame& frame) const {
    const ByteView data = frame.payload();
    if (!canfdcom::matches(ids, frame) || 2 * data.size() < digits.size()) return false;
    for (std::size_t i = 0; i < digits.size(); ++i) {
        const char digit = hex_digits[i % 2 == 0 ? data[i / 2] >> 4 : data[i / 2] & 15];
        if (digits[i] != 'X' && digits[i] != digit) return false;
    }
    return true;
}

Pattern parse_pattern(std::string_view text) {
    const std::size_t mark = std::min(text.find('#'), text.size());
    Pattern pattern{parse_id_list(text.substr(0, mark)), {}};
    if (pattern.ids.empty()) {
        throw UsageError(
            fmt::format("{} has no ID; write a pattern such as 581#43xx10", cite(text)));
    }
    for (const char c : text.substr(std::min(mark + 1, text.size()))) {
        if (c == '.') continue;  // as cansend allows between bytes
        if (!is_hex(c) && to_lower(c) != 'x') {
            throw UsageError(
                fmt::format("{}: the data must be hex digits, with x for any digit", cite(text)));
        }
        pattern.digits += is_hex(c) ? hex_digits[hex_value(c)] : 'X';
    }
    if (pattern.digits.size() % 2 != 0 || pattern.digits.size() > 2 * max_fd_length) {
        throw UsageError(fmt::format("{}: the data must be up to {} bytes of two digits each",
                                     cite(text), max_fd_length));
    }
    return pattern;
}

Task::Task(const TaskOptions& options) : options_(options), wanted_(options.count) {
    if (!wanted_ && !options.expect.empty()) wanted_ = 1;
}

void Task::wait_from(Instant now) {
    if (options_.timeout) end_ = now + *options_.timeout;
}

bool Task::asks_once() const {
    return !options_.send.empty() && !options_.expect.empty() && !options_.repeats();
}

void Task::begin(Instant now) {
    has_begun_ = true;
    if (options_.timeout || asks_once()) end_ = now + options_.timeout.value_or(1s);
    schedule_.start(options_.send, now);
}

bool Task::is_expected(const Frame& frame) const {
    const auto fits = [&](const Pattern& pattern) { return pattern.matches(frame); };
    const bool has_asked = has_begun_ || options_.send.empty();
    return has_asked && std::ranges::any_of(options_.expect, fits);
}

void Task::on_all_sent(Instant now) {
    if (options_.linger) linger_end_ = now + *options_.linger;
}

/// The signal that ended the reader often reaches us a moment later, and asks for the counters.
void Task::on_reader_gone(Instant now) {
    unread_end_ = now + 200ms;
}

bool Task::is_abandoned(const Progress& progress, Instant now) const {
    const bool is_sending =
        progress.is_connected && !progress.is_searching &&
        (progress.has_unread_frames || progress.is_setting_up || progress.has_queued_bytes);
    return is_due(unread_end_, now) && !is_sending;
}

/// A set-up may outlast the time-out. It ends by itself, unless the port takes no bytes.
Deadline Task::set_up_end() const {
    return end_ ? *end_ + 3s : Deadline{};
}

bool Task::ends(const Progress& progress, Instant now) {
    port_is_blocked_ =
        progress.is_setting_up && progress.has_queued_bytes && is_due(set_up_end(), now);
    if (port_is_blocked_ || is_due(linger_end_, now)) return true;
    // Frames that wait for a set-up are still to be sent, and so are the other requests.
    const bool is_asking = asks_once() && progress.has_queued_bytes && !is_due(end_, now);
    if (has_enough() && !progress.is_setting_up && !is_asking) return true;
    if (!is_due(end_, now)) return false;
    return has_begun_ ? !has_enough() : !progress.is_connected || progress.is_searching;
}

Deadline Task::deadline(Instant now) const {
    // The run can go on after these times, and must then not wake up for them again.
    const auto if_ahead = [now](Deadline time) { return is_due(time, now) ? Deadline{} : time; };
    return earliest({linger_end_, if_ahead(end_), if_ahead(set_up_end()), if_ahead(unread_end_)});
}

bool Task::has_failed_to_send(const Tally& tally) const {
    if (options_.send.empty()) return false;
    if (options_.only_sends() || asks_once()) return tally.left_out(Direction::sent) > 0;
    if (options_.expect.empty()) return tally.lost_any(Direction::sent);
    // A frame that matches is no reply unless each request has left once.
    return tally.passed(Direction::sent) < options_.send.size();
}

bool Task::has_failed(const Tally& tally) const {
    return !shortfall().text.empty() || has_failed_to_send(tally);
}

Message Task::shortfall() const {
    if (port_is_blocked_ && !has_enough())
        return "the port accepts no data, so the adapter was not set up; check the connection";
    const bool expects = !options_.expect.empty();
    if (!wanted_ || has_enough() || (!expects && !options_.timeout)) return {};
    const std::string few = taken_ == 0
                                ? "no frame"
                                : fmt::format("only {} of {}", taken_, count_of(*wanted_, "frame"));
    return expects ? Message(few + " matched", {"matched-expect"}) : few + " came";
}

}  // namespace canfdcom
