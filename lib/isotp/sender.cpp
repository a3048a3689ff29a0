#include "isotp/sender.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"

namespace canfdcom::isotp {

std::optional<Frame> Sender::take_frame(Instant now) {
    if (!is_due(deadline(), now)) return std::nullopt;
    if (awaits_flow_control_) {
        fail("no flow control came within 1 s");
        return std::nullopt;
    }
    is_leaving_ = true;
    return next_frame();
}

Frame Sender::next_frame() {
    const ByteView data = message_->data;
    const auto size = static_cast<unsigned>(data.size());
    if (size <= bytes_in_single_frame) {
        sent_ = size;
        return make_frame(message_->address, FrameType::single, size, data);
    }
    if (sent_ == 0) {
        std::array<Byte, 1 + bytes_in_first_frame> rest = {static_cast<Byte>(size)};
        std::copy_n(data.begin(), bytes_in_first_frame, &rest[1]);
        sent_ = bytes_in_first_frame;
        awaits_flow_control_ = true;
        return make_frame(message_->address, FrameType::first, size >> 8, rest);
    }
    const ByteView part = data.subspan(sent_, std::min(size - sent_, bytes_in_consecutive_frame));
    sent_ += part.size();
    awaits_flow_control_ = left_in_block_ > 0 && --left_in_block_ == 0 && !has_taken_all();
    return make_frame(message_->address, FrameType::consecutive, ++sequence_, part);
}

void Sender::on_sent(Instant now) {
    if (!is_leaving_) return;
    is_leaving_ = false;
    last_sent_ = now;
    due_ = now + (awaits_flow_control_ ? frame_timeout : separation_);
}

void Sender::on_flow_control(const Frame& frame, Instant now) {
    if (!awaits_flow_control_ || is_over()) return;
    const auto status = static_cast<FlowStatus>(frame.data[0] & 15);
    if (frame.length < 3 || status > FlowStatus::overflow) {
        fail(fmt::format("the flow control {} is not valid", to_hex(frame.payload())));
    } else if (status == FlowStatus::overflow) {
        fail("the receiver has no room for it");
    } else if (status == FlowStatus::wait) {
        due_ = now + frame_timeout;
        if (++waits_ > most_waits) fail(fmt::format("the receiver said \"wait\" {} times", waits_));
    } else {
        awaits_flow_control_ = false;
        waits_ = 0;
        left_in_block_ = frame.data[1];
        separation_ = separation_of(frame.data[2]);
        // The separation also holds between the last frame of one block and the first of the next.
        due_ = sequence_ == 0 ? now : std::max(now, last_sent_ + separation_);
    }
}

void Sender::fail(std::string_view why) {
    failure_ = fmt::format("the request to {} stopped after {} of {} bytes: {}",
                           format_id(message_->address.id, message_->address.extended), sent_,
                           message_->data.size(), why);
}

}  // namespace canfdcom::isotp
