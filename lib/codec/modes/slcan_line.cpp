#include "codec/modes/slcan_line.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom::slcan {
namespace {

bool read_letter(char letter, Frame& frame) {
    if (letter == 'x') letter = 'T';  // as CANdapter writes it
    const char kind = to_lower(letter);
    frame.extended = kind != letter;
    frame.remote = kind == 'r';
    frame.brs = kind == 'b';
    frame.fd = kind == 'd' || frame.brs;
    return kind == 't' || frame.remote || frame.fd;
}

struct Command {
    std::string_view letters;
    std::size_t most_digits;
    std::string_view meaning;
};

constexpr std::array<Command, 12> commands = {{
    {"O", 0, "open the channel"},
    {"L", 0, "open the channel, listening only"},
    {"C", 0, "close the channel"},
    {"S", 1, "bit rate"},
    {"s", 4, "BTR0 and BTR1"},
    {"Y", 1, "data bit rate"},
    {"Zz", 1, "time stamps on or off, or a frame acknowledged"},
    {"Vv", 4, "version"},
    {"N", 4, "serial number"},
    {"F", 2, "status flags"},
    {"Mm", 8, "acceptance code or mask, or silent mode"},
    {"AXUWQP", 1, "adapter option"},
}};

}  // namespace

std::optional<Flaw> read_frame(std::string_view line, Frame& frame) {
    if (!read_letter(line[0], frame))
        return Flaw{"the line is neither an SLCAN frame nor a command"};
    const auto* const stray = std::find_if_not(line.begin() + 1, line.end(), is_hex);
    if (stray != line.end()) {
        return Flaw{"the SLCAN frame has a character that is not a hex digit",
                    static_cast<std::size_t>(stray - line.begin())};
    }
    const std::size_t dlc_at = 1 + id_digits(frame.extended);
    if (line.size() <= dlc_at) return Flaw{"the line ends before the length", line.size() - 1};
    frame.id = *parse_hex_number(line.substr(1, dlc_at - 1));
    // SavvyCAN marks an extended ID with bit 31, as SocketCAN does.
    if (frame.extended) frame.id &= 0x7FFFFFFF;
    if (frame.id > max_id(frame.extended)) return Flaw{id_too_large, 1};
    frame.length = length_of_dlc[hex_value(line[dlc_at])];
    if (frame.length > max_length(frame.fd)) return Flaw{length_over_8, dlc_at};

    const std::string_view digits = line.substr(dlc_at + 1);
    const std::size_t size = frame.payload().size();
    // Some firmware gives a remote frame two digits of filler for each byte of its length.
    if (digits.size() != 2 * std::size_t{frame.length} && digits.size() != 2 * size &&
        digits.size() != 2 * size + stamp_digits) {
        return Flaw{"the data does not have the stated length", dlc_at};
    }
    for (std::size_t i = 0; i < size; ++i)
        frame.data[i] = static_cast<Byte>(hex_pair_value(&digits[2 * i]));
    return std::nullopt;
}

Trailer trailer_of(std::string_view line, const Frame& frame) {
    const std::size_t digits =
        line.size() - 2 - id_digits(frame.extended) - 2 * frame.payload().size();
    if (digits == 0) return Trailer::none;
    if (digits != stamp_digits) return Trailer::filler;
    return frame.remote && frame.length == stamp_digits / 2 ? Trailer::either : Trailer::stamp;
}

Maker maker_in(std::string_view line) {
    const auto is_text = [](char c) { return is_printable(c) || c == '\t'; };
    const auto has = [line](std::string_view word) { return line.contains(word); };
    if (!std::ranges::all_of(line, is_text)) return Maker::other;
    if (line.starts_with("+Board: ")) return Maker::elmue;
    if (line.starts_with("WeAct")) return Maker::weact;
    if (has("canable2")) return Maker::canable2;
    return has("canable") || has("cantact-fw") ? Maker::canable : Maker::other;
}

std::string_view meaning_of_command(std::string_view line) {
    if (maker_in(line) != Maker::other) return "version";
    const std::string_view value = line.substr(1);
    for (const Command& command : commands) {
        if (!command.letters.contains(line[0])) continue;
        const bool well_formed = line[0] == 'N' ? std::ranges::all_of(value, is_printable)
                                                : std::ranges::all_of(value, is_hex);
        // A lone A is as likely the last digit of a frame that was cut off.
        const bool complete = !value.empty() || line[0] != 'A';
        return well_formed && complete && value.size() <= command.most_digits ? command.meaning
                                                                              : "";
    }
    return {};
}

}  // namespace canfdcom::slcan
