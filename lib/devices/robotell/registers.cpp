#include "devices/robotell/registers.hpp"

#include <algorithm>

namespace canfdcom::robotell {

const std::array<Register, 2> registers = {{
    {"bitrate", bitrate_id, 4, [](const Settings& settings) { return settings.bitrate; },
     [](std::uint32_t value) { return Fact{"bitrate", value}; }},
    {"single-shot", retransmit_id, 1,
     [](const Settings& settings) -> std::optional<std::uint32_t> {
         if (!settings.is_given("single-shot")) return std::nullopt;
         return settings.single_shot ? 0 : 1;
     },
     [](std::uint32_t value) { return Fact{"single-shot", value == 0}; }},
}};

Bytes read_request(std::uint32_t id, Byte size) {
    return make_packet({.id = id, .extended = true, .remote = true, .length = size});
}

Bytes Register::read_request() const {
    return robotell::read_request(id, size);
}

Bytes Register::write_request(std::uint32_t value) const {
    Frame setting{.id = id, .extended = true, .length = size};
    store_little_endian(std::span{setting.data}.first(size), value);
    return make_packet(setting);
}

std::uint32_t Register::value_in(const Frame& answer) const {
    return load_little_endian(std::span{answer.data}.first(size));
}

std::optional<Frame> EchoFilter::answer_in(ByteView packet, std::uint32_t id) {
    const std::optional<Frame> setting = read_packet(packet);
    if (!setting || setting->id != id) return std::nullopt;
    const bool is_copy = std::ranges::equal(packet, read_request(id, setting->length));
    // No bit rate is zero, so that register shows what a copy means.
    if (id == bitrate_id) (is_copy ? line_echoes_ : answers_are_remote_) |= setting->remote;
    return is_copy && (line_echoes_ || !answers_are_remote_) ? std::nullopt : setting;
}

}  // namespace canfdcom::robotell
