#include "isotp/isotp.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom::isotp {
namespace {

constexpr Byte padding = 0xCC;  // the standard's choice, which needs no stuff bits
constexpr Address all_ecus{0x7DF, false};
constexpr Address all_ecus_extended{0x18DB33F1, true};
constexpr std::uint32_t reply_distance = 8;  // 7E0 is answered by 7E8
constexpr Duration longest_separation = 127ms;

/// 18DAF110 is from 10 to F1, and 18DA10F1 is the way back.
constexpr Address way_back(Address address) {
    const std::uint32_t id = address.id;
    return {(id & ~0xFFFFU) | (id & 0xFF) << 8 | (id >> 8 & 0xFF), true};
}

}  // namespace

Request parse_request(std::string_view text) {
    const auto refuse = [&](std::string_view why) {
        return UsageError(
            fmt::format("{} is not an ISO-TP message such as 7E0#22F190: {}", cite(text), why));
    };
    const std::vector<std::string_view> parts = split(trim(text), '#');
    if (parts.size() != 2) throw refuse("it must have one #");
    const bool extended = parts[0].size() == 8;
    const auto id =
        std::ranges::all_of(parts[0], is_hex) ? parse_hex_number(parts[0]) : std::nullopt;
    if (!id || (!extended && parts[0].size() != 3) || *id > max_id(extended))
        throw refuse("the ID must be three hex digits up to 7FF, or eight up to 1FFFFFFF");
    std::string digits(parts[1]);
    std::ranges::replace(digits, '.', ' ');  // as cansend allows between bytes
    const auto data = parse_hex_bytes(digits);
    if (!data) throw refuse("the data must be pairs of hex digits");
    if (data->empty() || data->size() > longest_message)
        throw refuse(fmt::format("it must have 1 to {} bytes", longest_message));
    const Address address{*id, extended};
    if (is_functional(address) && data->size() > bytes_in_single_frame) {
        throw refuse(
            fmt::format("a request to all ECUs has {} bytes at most", bytes_in_single_frame));
    }
    return {address, *data};
}

std::optional<FrameType> type_of(const Frame& frame) {
    if (frame.fd || frame.payload().empty() || frame.data[0] >> 4 > 3) return std::nullopt;
    return static_cast<FrameType>(frame.data[0] >> 4);
}

Frame make_frame(Address address, FrameType type, unsigned nibble, ByteView rest) {
    Frame frame{.id = address.id, .extended = address.extended, .length = max_classic_length};
    frame.data.fill(padding);
    frame.data[0] = static_cast<Byte>(static_cast<unsigned>(type) << 4 | (nibble & 15));
    std::ranges::copy(rest, &frame.data[1]);
    return frame;
}

bool is_functional(Address address) {
    return address == all_ecus || address == all_ecus_extended;
}

Address flow_control_address(Address request, Address reply) {
    if (request == all_ecus && !reply.extended && reply.id >= reply_distance)
        return {reply.id - reply_distance, false};
    return request == all_ecus_extended && reply.extended ? way_back(reply) : request;
}

std::optional<Address> usual_reply_address(Address request) {
    if (request.extended && request.id >> 16 == 0x18DA) return way_back(request);
    if (!request.extended && request.id >> 3 == 0x7E0 >> 3)
        return Address{request.id + reply_distance, false};
    return std::nullopt;
}

Duration separation_of(Byte code) {
    if (code >= 0xF1 && code <= 0xF9) return (code - 0xF0) * 100us;
    return std::min<Duration>(code * 1ms, longest_separation);
}

Byte separation_code(Duration separation) {
    // Many ECUs do not know the codes for less than a millisecond.
    const Duration limited = std::clamp<Duration>(separation, 0ms, longest_separation);
    return static_cast<Byte>(std::chrono::ceil<std::chrono::milliseconds>(limited).count());
}

}  // namespace canfdcom::isotp
