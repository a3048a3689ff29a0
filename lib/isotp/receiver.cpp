#include "isotp/receiver.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"

namespace canfdcom::isotp {

Receiver::Outcome Receiver::take(const Frame& frame, Instant now) {
    const auto type = type_of(frame);
    if (!type || type == FrameType::flow_control) return {};
    if (type == FrameType::consecutive) return take_consecutive(frame.payload(), now);
    std::string interrupted = give_up("a new message began");
    Outcome outcome =
        type == FrameType::single ? take_single(frame.payload()) : take_first(frame.payload(), now);
    if (!interrupted.empty()) outcome.failure = std::move(interrupted);
    return outcome;
}

Receiver::Outcome Receiver::take_single(ByteView bytes) {
    const std::size_t size = bytes[0] & 15;
    if (size == 0 || size >= bytes.size())
        return {.failure = describe(fmt::format("has a wrong length: {}", to_hex(bytes)))};
    data_.assign(&bytes[1], &bytes[1] + size);
    return {.message = data_};
}

Receiver::Outcome Receiver::take_first(ByteView bytes, Instant now) {
    size_ = bytes.size() == max_classic_length ? load_big_endian(bytes.first(2)) & 0xFFF : 1;
    if (size_ == 0) {  // the mark of a longer length
        return {.answer = FlowStatus::overflow,
                .failure = describe(fmt::format("has more than {} bytes", longest_message))};
    }
    if (size_ <= bytes_in_single_frame)
        return {.failure = describe(fmt::format("has a wrong length: {}", to_hex(bytes)))};
    data_.assign(bytes.begin() + 2, bytes.end());
    sequence_ = 0;
    end_ = now + frame_timeout;
    return {.answer = FlowStatus::go_on};
}

Receiver::Outcome Receiver::take_consecutive(ByteView bytes, Instant now) {
    if (!is_receiving()) return {};
    const unsigned number = bytes[0] & 15;
    const unsigned due = ++sequence_ & 15;
    if (number != due)
        return {.failure = give_up(fmt::format("frame {} came when {} was due", number, due))};
    const std::size_t size = std::min(size_ - data_.size(), bytes_in_consecutive_frame);
    if (bytes.size() <= size) return {.failure = give_up("a frame was too short")};
    append(data_, bytes.subspan(1, size));
    end_ = now + frame_timeout;
    if (data_.size() < size_) return {};
    end_.reset();
    return {.message = data_};
}

std::string Receiver::check_time(Instant now) {
    return is_due(end_, now) ? give_up("no frame came for 1 s") : std::string{};
}

std::string Receiver::give_up(std::string_view why) {
    if (!is_receiving()) return {};
    end_.reset();
    return describe(fmt::format("broke off after {} of {} bytes: {}", data_.size(), size_, why));
}

std::string Receiver::describe(std::string_view problem) const {
    return fmt::format("the reply from {} {}", format_id(address_.id, address_.extended), problem);
}

Frame make_flow_control(Address address, FlowStatus status, Duration separation) {
    const std::array<Byte, 2> rest = {0, separation_code(separation)};
    return make_frame(address, FrameType::flow_control, static_cast<unsigned>(status), rest);
}

}  // namespace canfdcom::isotp
