#include "relay/loop/isotp_source.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

constexpr Duration longest_departure = 3s;
constexpr Duration refusal_time = 60ms;  // which an adapter needs to refuse a frame

}  // namespace

isotp::Exchange::Plan IsotpOptions::plan(const SerialLine& line) const {
    constexpr unsigned bits_for_frame = 32 * 10;  // enough for SLCAN's longest classic frame
    constexpr Duration frame_on_bus = 200us;
    isotp::Exchange::Plan plan{.requests = requests};
    for (const Pattern& pattern : expect) plan.reply_ids.append_range(pattern.ids);
    if (asks_once() && timeout) plan.reply_timeout = *timeout;
    const Duration frame_on_line = bits_for_frame * Duration{1s} / line.baud;
    if (frame_on_line > frame_on_bus) plan.separation = frame_on_line;
    isotp::Exchange::check(plan);
    return plan;
}

IsotpSource::IsotpSource(const IsotpOptions& options, const SerialLine& line, Hub& hub, Print print)
    : Node(hub, {.name = "--send", .is_command_line = true}),
      options_(options),
      print_(std::move(print)),
      exchange_(options.plan(line), *this) {
    set_active(true, !options.requests.empty());
    hub.set_filter(*this);
}

bool IsotpSource::can_begin() const {
    return !has_begun_ && hub().port().connected() && !hub().port().is_setting_up();
}

void IsotpSource::begin(Instant now) {
    if (!options_.requests.empty()) hub().port().ignore_earlier_frames();
    has_begun_ = true;
    exchange_.start();
    if (options_.every) next_turn_ = now + *options_.every;
    if (options_.timeout && !options_.asks_once()) end_ = now + *options_.timeout;
}

void IsotpSource::prepare(EventLoop& loop) {
    if (loop.is_draining()) return;
    if (can_begin()) loop.wake_at_once();
    const auto if_ahead = [&](Deadline time) {
        return is_due(time, loop.now()) ? Deadline{} : time;
    };
    loop.wake_at(earliest({if_ahead(next_turn_), if_ahead(end_), done_at_}));
    if (done_at_) return;
    loop.wake_at(exchange_.deadline());
    if (leaving_since_)
        loop.wake_at(earliest({line_free_at(), *leaving_since_ + longest_departure}));
}

void IsotpSource::serve(Instant now) {
    if (hub().loop().is_draining() || done_at_) return;
    if (can_begin()) begin(now);
    if (!has_begun_) return;
    watch_frames_leave(now);
    if (done_at_) return;
    if (!has_enough_) send_what_is_due(now);
    if (leaving_since_) return;
    if (has_finished(now)) {
        done_at_ = options_.expect.empty() ? now + refusal_time : now;
    } else if (is_due(next_turn_, now) && exchange_.is_idle()) {
        *next_turn_ += ((now - *next_turn_) / *options_.every + 1) * *options_.every;
        exchange_.start();
        send_what_is_due(now);
    }
}

void IsotpSource::watch_frames_leave(Instant now) {
    if (!leaving_since_) return;
    if (has_all_left() && is_due(line_free_at(), now)) {
        leaving_since_.reset();
        exchange_.on_sent(now);
    } else if (now >= *leaving_since_ + longest_departure) {
        on_failure("the port accepts no data; check the connection");
        done_at_ = now;
    }
}

void IsotpSource::send_what_is_due(Instant now) {
    while (const auto frame = exchange_.take_frame(now)) {
        const std::uint64_t left_out = hub().tally().left_out(Direction::sent);
        transmit(*frame);
        leaving_since_ = now;
        if (hub().tally().left_out(Direction::sent) == left_out || options_.every) continue;
        // The frames after it would only confuse the ECU.
        done_at_ = now;
        return;
    }
}

bool IsotpSource::has_finished(Instant now) const {
    if (has_enough_ || (options_.asks_once() && exchange_.is_over())) return true;
    return is_due(end_, now) && exchange_.is_idle();
}

bool IsotpSource::takes(const Frame& frame) {
    const auto has_id = [&](const Pattern& pattern) { return matches(pattern.ids, frame); };
    return options_.expect.empty() || std::ranges::any_of(options_.expect, has_id);
}

void IsotpSource::deliver(const FrameEvent& event) {
    count_written(1);
    event_ = &event;
    exchange_.on_frame(event.frame, hub().loop().now());
    event_ = nullptr;
}

void IsotpSource::on_reply(isotp::Address from, ByteView data) {
    Frame start{.id = from.id, .extended = from.extended};
    start.set_payload(data.first(std::min(data.size(), max_fd_length)));
    const auto fits = [&](const Pattern& pattern) { return pattern.matches(start); };
    if (!std::ranges::any_of(options_.expect, fits)) {
        other_reply_ = format_id(from.id, from.extended) + '#' + to_hex(start.payload(), "");
        return;
    }
    print_(*event_, data);
    has_enough_ = ++matches_ >= options_.count.value_or(1) && exchange_.has_asked_all();
}

void IsotpSource::on_failure(const std::string& reason) {
    has_failed_ = true;
    hub().tally().say(reason);
}

Message IsotpSource::shortfall() const {
    if (!has_begun_ && !options_.requests.empty()) return "the run ended before a request was sent";
    if (options_.expect.empty() || has_enough_) return {};
    const std::uint64_t wanted = options_.count.value_or(1);
    if (matches_ >= wanted) return exchange_.has_reply() ? "" : "the last request got no reply";
    const std::string few =
        matches_ == 0 ? "no reply" : fmt::format("only {} of {} replies", matches_, wanted);
    const std::string other = other_reply_.empty() ? "" : cite(other_reply_) + " came, but ";
    return {other + few + " matched", {"matched-expect"}};
}

void IsotpSource::close() {
    const bool has_said_why = has_failed_;
    if (!has_enough_) exchange_.stop();
    const Message missing = shortfall();
    if (!missing.text.empty() && !has_said_why) hub().tally().say(missing);
    has_failed_ |= !missing.text.empty() || hub().tally().left_out(Direction::sent) > 0;
}

}  // namespace canfdcom
