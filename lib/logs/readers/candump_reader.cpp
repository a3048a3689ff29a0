#include "logs/readers/candump_reader.hpp"

#include <bit>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

/// With this much text at hand, a shortcut need not watch for its end.
constexpr std::size_t longest_shortcut = 128;

/// Reads `123#1122` or `18FEF100#`, and returns its end or null. Traffic mixes types and lengths at
/// random, so it reads as much as the longest has, where a branch would be mispredicted.
const char* read_classic_data_frame(const char* at, Frame& frame) {
    const unsigned extended = at[3] != '#' ? 1 : 0;
    const std::size_t digits = 3 + 5 * extended;
    const std::array<unsigned, 4> pairs = {hex_pair_value(at), hex_pair_value(at + 2),
                                           hex_pair_value(at + 4), hex_pair_value(at + 6)};
    const unsigned low = hex_pair_value(at + 1);
    const std::array<std::uint32_t, 2> ids = {
        hex_value(at[0]) << 8 | low, pairs[0] << 24 | pairs[1] << 16 | pairs[2] << 8 | pairs[3]};
    const std::array<unsigned, 2> flaws = {ids[0] >> 11 | low >> 8,
                                           pairs[0] >> 5 | (pairs[1] | pairs[2] | pairs[3]) >> 8};
    if (flaws[extended] != 0 || at[digits] != '#') return nullptr;
    frame.id = ids[extended];
    frame.extended = extended != 0;
    at += digits + 1;

    unsigned not_hex = 1U << max_classic_length;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < max_classic_length; ++i) {
        const unsigned byte = hex_pair_value(at + 2 * i);
        frame.data[i] = static_cast<Byte>(byte);
        not_hex |= byte >> 8 << i;
    }
    const auto length = static_cast<std::size_t>(std::countr_zero(not_hex));
    frame.length = static_cast<Byte>(length);
    return at + 2 * length;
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
        sink_.on_frame(parsed_.frame, parsed_.passage.time, line.number);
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
