#include "io/ports/telnet.hpp"

#include <algorithm>

namespace canfdcom {
namespace {

// RFC 854 and RFC 2217.
constexpr Byte interpret_as_command = 0xFF;
constexpr Byte will = 0xFB;  // followed by WON'T, DO and DON'T
constexpr Byte dont = 0xFE;
constexpr Byte com_port_option = 44;
constexpr Byte last_usual_option = 49;
constexpr std::size_t negotiation_size = 3;

bool fits_negotiation(std::size_t place, Byte byte) {
    switch (place % negotiation_size) {
        case 0: return byte == interpret_as_command;
        case 1: return byte >= will && byte <= dont;
        default: return byte <= last_usual_option;
    }
}

}  // namespace

Greeting judge_greeting(ByteView first, bool complete) {
    std::size_t fitting = 0;
    while (fitting < first.size() && fits_negotiation(fitting, first[fitting])) ++fitting;
    const bool negotiates = fitting >= negotiation_size;
    if (fitting >= greeting_size || (negotiates && first[2] == com_port_option)) {
        return Greeting::telnet;
    }
    // Data may start like one negotiation, but then it goes on as data.
    if (fitting < first.size()) return Greeting::raw;
    if (!complete) return Greeting::unsure;
    return fitting == negotiation_size ? Greeting::telnet : Greeting::raw;
}

bool telnet_would_change(ByteView bytes) {
    const auto is_line_end = [](Byte first, Byte second) {
        return first == '\r' && (second == '\0' || second == '\n');
    };
    return std::ranges::find(bytes, interpret_as_command) != bytes.end() ||
           std::ranges::adjacent_find(bytes, is_line_end) != bytes.end();
}

}  // namespace canfdcom
