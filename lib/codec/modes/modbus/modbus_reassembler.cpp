#include "codec/modes/modbus/modbus_reassembler.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom::modbus {

std::string explain_segment(Byte header, Part part, unsigned counter) {
    constexpr std::array<std::string_view, 4> names = {"single", "first", "middle", "last"};
    const std::string meaning =
        part == Part::single
            ? "the whole message"
            : fmt::format("{} segment, counter {}", names[static_cast<std::size_t>(part)], counter);
    return fmt::format("\nsegment header {:02X}: {}", header, meaning);
}

bool Reassembler::require_segment(const Frame& frame, std::uint64_t tag) {
    if (!require_data_frame(frame, tag) ||
        !require_configured_type(frame, tag, flow() == Flow::to_can)) {
        return false;
    }
    if (frame.length == 0) refuse(tag, "a Modbus segment needs a header byte");
    return frame.length > 0;
}

void Reassembler::refuse_header(Byte address, const Frame& frame, std::uint64_t tag) {
    abandon(senders_[address]);
    refuse(tag, fmt::format("{:02X} is not a segment header of {}", frame.data[0],
                            conversion().mode->name));
}

void Reassembler::add(const Segment& segment, const Frame& frame, std::uint64_t tag) {
    Sender& sender = senders_[segment.address];
    const bool ends = segment.part == Part::single || segment.part == Part::last;
    if (segment.part == Part::single || segment.part == Part::first) {
        abandon(sender);
        sender.state = Sender::State::collecting;
        sender.first_tag = tag;
        sender.message.assign(1, segment.address);
    } else if (!continues(sender, segment, tag)) {
        sender.state = ends ? Sender::State::idle : Sender::State::discarding;
        return;
    }
    sender.next_counter = (segment.counter + 1) % segment.counter_period;
    append(sender.message, frame.payload().subspan(1));
    if (ends) {
        sender.state = Sender::State::idle;
        on_complete(sender.message, frame, tag);
    } else if (sender.message.size() > longest_message) {
        sender.state = Sender::State::discarding;
        send_message(sender.message, tag);  // which refuses it
    }
}

bool Reassembler::continues(Sender& sender, const Segment& segment, std::uint64_t tag) {
    if (sender.state == Sender::State::discarding) return false;
    if (sender.state == Sender::State::idle) {
        refuse(tag,
               fmt::format("address {}: the first segment is missing; the message is dropped",
                           segment.address),
               FaultKind::broken_sequence);
        return false;
    }
    if (segment.counter == sender.next_counter) return true;
    refuse(
        tag,
        fmt::format(
            "address {}: segment {} came instead of segment {}, so a segment was lost or repeated; "
            "the message is dropped",
            segment.address, segment.counter, sender.next_counter),
        FaultKind::broken_sequence);
    return false;
}

void Reassembler::abandon(Sender& sender) {
    if (sender.state == Sender::State::collecting) {
        refuse(
            sender.first_tag,
            fmt::format(
                "address {}: the last segment of this message never came; the message is dropped",
                sender.message[0]),
            FaultKind::broken_sequence);
    }
    sender.state = Sender::State::idle;
}

void Reassembler::finish() {
    for (Sender& sender : senders_) abandon(sender);
}

void Reassembler::send_message(ByteView message, std::uint64_t tag) {
    const std::size_t longest = std::min(longest_message, conversion().longest_serial_frame);
    if (message.size() > longest) {
        refuse(tag, fmt::format("the Modbus message is longer than the limit of {} bytes", longest),
               FaultKind::too_long);
    } else if (message.size() < shortest_message) {
        refuse(tag, std::string(too_few_bytes), FaultKind::incomplete);
    } else if (crc_of(message) != 0) {
        refuse(tag, "the Modbus message's CRC is wrong", FaultKind::bad_checksum);
    } else {
        send(message);
    }
}

}  // namespace canfdcom::modbus
