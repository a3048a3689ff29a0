#include "logs/readers/fields.hpp"

namespace canfdcom::logs {

Reason set_id(Frame& frame, std::uint32_t id, bool extended) {
    frame.id = id;
    frame.extended = extended;
    if (id <= max_id(extended)) return {};
    return extended ? "the ID is above 1FFFFFFF" : "a standard ID is at most 7FF";
}

Reason set_length(Frame& frame, std::size_t length) {
    if (frame.fd && frame.remote) return "CAN FD has no remote frames";
    if (!frame.fd && (frame.brs || frame.esi)) return "only a CAN FD frame has BRS and ESI";
    if (!is_valid_length(length, frame.fd)) {
        return frame.fd ? "a CAN FD frame holds 0 to 8, 12, 16, 20, 24, 32, 48 or 64 bytes"
                        : "a classic frame holds at most 8 bytes";
    }
    frame.length = static_cast<Byte>(length);
    return {};
}

Reason take_data(std::string_view& text, Frame& frame, unsigned base) {
    const std::size_t size = frame.payload().size();
    const char* at = text.data();
    const char* const end = at + text.size();
    for (std::size_t i = 0; i < size; ++i) {
        while (at != end && is_blank(*at)) ++at;
        unsigned byte = 0x100;
        if (base == 10) {
            const std::string_view digits = next_word({at, end});
            byte = parse_number(digits, base).value_or(byte);
            at += digits.size();
        } else if (end - at >= 2) {
            byte = hex_pair_value(at);
            at += 2;
        }
        if (byte > 0xFF || (at != end && !is_blank(*at))) return fewer_bytes;
        frame.data[i] = static_cast<Byte>(byte);
    }
    text = {at, end};
    return {};
}

}  // namespace canfdcom::logs
