#include "isotp/exchange.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom::isotp {
namespace {

bool is_response_pending(ByteView data) {
    return data.size() == 3 && data[0] == 0x7F && data[2] == 0x78;
}

}  // namespace

void Exchange::check(const Plan& plan) {
    if (!plan.reply_ids.empty()) return;
    for (const auto& [address, data] : plan.requests) {
        if (data.size() <= bytes_in_single_frame || usual_reply_address(address)) continue;
        throw UsageError(
            fmt::format(
                "the request to {} needs flow control, and the ID of the reply is not known",
                format_id(address.id, address.extended)),
            {"give", "expect"});
    }
}

void Exchange::start() {
    next_ = 0;
    has_failed_ = false;
    send_next();
}

void Exchange::send_next() {
    sender_.reset();
    reply_end_.reset();
    // A request may rely on the one before it.
    if (next_ == plan_.requests.size() || has_failed_) return;
    sender_.emplace(plan_.requests[next_++]);
    has_reply_ = false;
}

void Exchange::on_frame(const Frame& frame, Instant now) {
    const auto type = type_of(frame);
    if (!type) return;
    const Address address = Address::of(frame);
    const bool is_expected = matches(plan_.reply_ids, frame);
    if (type == FrameType::flow_control) {
        if (!sender_) return;
        if (plan_.reply_ids.empty() ? address == usual_reply_address(request().address)
                                    : is_expected)
            sender_->on_flow_control(frame, now);
    } else if (is_expected && has_asked()) {
        if (Ecu* const ecu = ecu_at(address)) take_reply_frame(*ecu, frame, now);
    }
}

Exchange::Ecu* Exchange::ecu_at(Address address) {
    for (Ecu& ecu : ecus_) {
        if (ecu.receiver.address() == address) return &ecu;
    }
    if (ecus_.size() == most_ecus) {
        std::erase_if(
            ecus_, [](const Ecu& ecu) { return !ecu.receiver.is_receiving() && !ecu.pending_end; });
    }
    if (ecus_.size() < most_ecus) return &ecus_.emplace_back(Ecu{Receiver(address)});
    fail(fmt::format("more than {} ECUs reply at one time", most_ecus));
    return nullptr;
}

void Exchange::take_reply_frame(Ecu& ecu, const Frame& frame, Instant now) {
    const Address from = ecu.receiver.address();
    const Receiver::Outcome outcome = ecu.receiver.take(frame, now);
    if (type_of(frame) != FrameType::consecutive) ecu.pending_end.reset();
    if (outcome.answer && sender_) {
        answers_.push_back(make_flow_control(flow_control_address(request().address, from),
                                             *outcome.answer, plan_.separation));
    }
    if (!outcome.failure.empty()) fail(outcome.failure);
    if (is_response_pending(outcome.message)) {
        ecu.pending_end = now + pending_timeout;
    } else if (!outcome.message.empty()) {
        has_reply_ = true;
        listener_.on_reply(from, outcome.message);
    }
}

std::optional<Frame> Exchange::take_frame(Instant now) {
    if (!answers_.empty()) {
        const Frame answer = answers_.front();
        answers_.erase(answers_.begin());
        return answer;
    }
    if (const auto frame = sender_ ? sender_->take_frame(now) : std::nullopt) return frame;
    advance(now);
    return sender_ ? sender_->take_frame(now) : std::nullopt;
}

void Exchange::advance(Instant now) {
    bool is_replying = false;
    for (Ecu& ecu : ecus_) {
        if (const std::string failure = ecu.receiver.check_time(now); !failure.empty())
            fail(failure);
        if (is_due(ecu.pending_end, now)) {
            ecu.pending_end.reset();
            const Address from = ecu.receiver.address();
            fail(fmt::format("{} said \"response pending\", and then nothing for 5 s",
                             format_id(from.id, from.extended)));
        }
        is_replying |= ecu.is_replying();
    }
    if (!sender_ || !sender_->is_over()) return;
    if (!sender_->failure().empty()) {
        fail(sender_->failure());
        return send_next();
    }
    // More replies may be wanted after the last request, and after one to all ECUs.
    const bool is_settled = has_failed_ || (has_reply_ && next_ < plan_.requests.size());
    if (is_due(reply_end_, now) || (is_settled && !is_functional(request().address)))
        reply_end_.reset();
    if (!reply_end_ && !is_replying) send_next();
}

void Exchange::on_sent(Instant now) {
    if (!sender_ || sender_->is_over()) return;
    sender_->on_sent(now);
    if (sender_->is_over() && !plan_.reply_ids.empty()) reply_end_ = now + plan_.reply_timeout;
}

Deadline Exchange::deadline() const {
    Deadline first = earliest({reply_end_, sender_ ? sender_->deadline() : Deadline{}});
    for (const Ecu& ecu : ecus_)
        first = earliest({first, ecu.receiver.deadline(), ecu.pending_end});
    return first;
}

bool Exchange::is_idle() const {
    if (!answers_.empty() || std::ranges::any_of(ecus_, &Ecu::is_replying)) return false;
    return !sender_ || (has_reply_ && sender_->is_over() && has_asked_all());
}

void Exchange::stop() {
    if (sender_ && !sender_->is_over()) {
        fail(fmt::format("the run ended before the whole request to {} had left",
                         format_id(request().address.id, request().address.extended)));
    } else if (sender_ && next_ < plan_.requests.size()) {
        fail("the run ended before every request was sent");
    }
    for (Ecu& ecu : ecus_) {
        if (ecu.receiver.is_receiving()) fail(ecu.receiver.give_up("the run ended"));
    }
}

void Exchange::fail(const std::string& reason) {
    has_failed_ = true;
    listener_.on_failure(reason);
}

}  // namespace canfdcom::isotp
