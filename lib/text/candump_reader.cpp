#include "text/candump_reader.hpp"

#include <fmt/core.h>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

/// With this much text at hand, a shortcut need not watch for its end.
constexpr std::size_t longest_shortcut = 128;

/// Reads `123#1122` or `18FEF100#`, and returns its end or null.
const char* read_classic_data_frame(const char* at, Frame& frame) {
    frame.extended = at[3] != '#';
    unsigned invalid = 0;
    if (frame.extended) {
        const std::array<unsigned, 4> id = {hex_pair_value(at), hex_pair_value(at + 2),
                                            hex_pair_value(at + 4), hex_pair_value(at + 6)};
        frame.id = id[0] << 24 | id[1] << 16 | id[2] << 8 | id[3];
        invalid = (id[0] >> 5) | ((id[1] | id[2] | id[3]) >> 8) | (at[8] ^ '#');
        at += 9;
    } else {
        const unsigned low = hex_pair_value(at + 1);
        frame.id = hex_value(at[0]) << 8 | low;
        invalid = (frame.id >> 11) | (low >> 8);
        at += 4;
    }
    std::size_t length = 0;
#pragma GCC unroll 8
    for (; length < max_classic_length; ++length) {
        const unsigned byte = hex_pair_value(at + 2 * length);
        if (byte > 0xFF) break;
        frame.data[length] = static_cast<Byte>(byte);
    }
    frame.length = static_cast<Byte>(length);
    return invalid == 0 ? at + 2 * length : nullptr;
}

}  // namespace

/// A shortcut for the lines that fill logs: classic data frames, bare or as `candump -L` writes
/// them. It refuses nothing, and leaves every other line to read_candump_line().
std::size_t CandumpReader::skim(std::string_view text, std::uint64_t& number) {
    Frame& frame = parsed_.frame;
    frame.remote = frame.fd = frame.brs = frame.esi = false;
    const char* start = text.data();
    const char* const end = start + text.size();
    while (static_cast<std::size_t>(end - start) >= longest_shortcut && !in_error_frame_) {
        const char* at = start;
        std::optional<Timestamp> time;
        if (*at == '(') {
            std::string_view rest{at + 1, longest_shortcut / 4};
            time = take_seconds(rest);
            at = rest.data();
            if (!time || at[0] != ')' || at[1] != ' ') break;
            const char* const name = at += 2;
            while (at - name < 16 && *at > '#') ++at;
            if (at == name || *at++ != ' ') break;
        }
        at = read_classic_data_frame(at, frame);
        if (at == nullptr) break;
        at += *at == '\r' ? 1 : 0;
        if (*at != '\n') break;
        start = at + 1;
        sink_.on_frame(frame, time, ++number);
    }
    return start - text.data();
}

void CandumpReader::feed(ByteView block) {
    splitter_.feed(
        decoder_.decode(block), [this](const Line& line) { read(line); },
        [this](std::string_view text, std::uint64_t& number) { return skim(text, number); });
}

void CandumpReader::finish() {
    feed({});
    splitter_.finish([this](const Line& line) { read(line); });
}

void CandumpReader::read(const Line& line) {
    if (!line.starts) return;
    read_candump_line(line.text, parsed_);
    using enum CandumpLine::Kind;
    if (parsed_.kind == blank) return;
    if (!line.ends) {
        sink_.on_fault(FaultKind::too_long,
                       fmt::format("the line is over {} characters", longest_line), line.number);
    } else if (parsed_.kind == frame) {
        sink_.on_frame(parsed_.frame, parsed_.time, line.number);
    } else if (parsed_.kind == error_frame) {
        sink_.on_fault(FaultKind::error_frame, "an error frame is no data, and is left out",
                       line.number);
    } else if (in_error_frame_ && is_blank(line.text[0]) &&
               line.text.find_first_of("[#") == std::string_view::npos) {
        return;  // candump -e explains an error frame on the lines below it
    } else {
        sink_.on_fault(FaultKind::unreadable_line,
                       fmt::format("{}: {}", cite(to_utf8(trim(line.text))), parsed_.reason),
                       line.number);
    }
    in_error_frame_ = parsed_.kind == error_frame;
}

}  // namespace canfdcom
