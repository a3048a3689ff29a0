#include "relay/buses/gvret_message.hpp"

#include <algorithm>
#include <utility>

namespace canfdcom::gvret {
namespace {

constexpr std::uint32_t extended_flag = 1U << 31;

// In a frame to transmit.
constexpr std::size_t id_at = 2;
constexpr std::size_t bus_at = 6;
constexpr std::size_t length_at = 7;
constexpr std::size_t data_at = 8;

}  // namespace

std::size_t MessageReader::full_size() const {
    if (size_ < 2) return 2;
    switch (static_cast<Command>(message_[1])) {
        case Command::frame: return data_at + (size_ > length_at ? message_[length_at] : 0) + 1;
        case Command::set_buses: return 2 + 2 * 4 + 1;
        case Command::set_extra_buses: return 2 + 3 * 4 + 1;
        default: return 2;
    }
}

ByteView MessageReader::take(Byte byte) {
    if (size_ == 0 && byte != start) return {};
    if (size_ == 1 && byte == start) return {};  // the first was a stray byte
    message_[size_++] = byte;
    if (size_ < full_size()) return {};
    return {message_.data(), std::exchange(size_, 0)};
}

std::optional<Flaw> read_frame(ByteView message, Frame& frame) {
    const std::uint32_t id = load_little_endian(message.subspan(id_at, 4));
    const std::size_t length = message[length_at];
    frame = {.id = id & ~extended_flag,
             .extended = (id & extended_flag) != 0,
             .fd = length > max_classic_length};
    if (!frame.extended && frame.id > max_standard_id)
        return Flaw{"an ID over 7FF needs the extended flag; in SavvyCAN, tick Ext", id_at};
    if (frame.id > max_id(frame.extended)) return Flaw{id_too_large, id_at};
    if (message[bus_at] != 0) return Flaw{"the frame is for another bus than bus 0", bus_at};
    if (!is_valid_length(length, frame.fd)) return Flaw{"no CAN frame has this length", length_at};
    frame.set_payload(message.subspan(data_at, length));
    return std::nullopt;
}

ByteView report_frame(const Frame& frame, std::uint32_t microseconds,
                      std::array<Byte, longest_report>& buffer) {
    const std::span<Byte> out = buffer;
    out[0] = start;
    out[1] = static_cast<Byte>(Command::frame);
    store_little_endian(out.subspan(2, 4), microseconds);
    store_little_endian(out.subspan(6, 4), frame.id | (frame.extended ? extended_flag : 0));
    out[10] = frame.length;
    std::copy_n(frame.data.begin(), max_classic_length, out.begin() + 11);
    out[11 + frame.length] = 0;
    return out.first(12 + frame.length);
}

BusRequest read_bus_request(ByteView message) {
    const std::uint32_t word = load_little_endian(message.subspan(2, 4));
    const auto has_bit = [word](unsigned bit) { return (word >> bit & 1) != 0; };
    return {word & 0xFFFFF, has_bit(31), has_bit(30), has_bit(29)};
}

}  // namespace canfdcom::gvret
