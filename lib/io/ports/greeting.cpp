#include "io/ports/greeting.hpp"

#include <algorithm>
#include <array>
#include <string_view>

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

struct Opening {
    Greeting greeting;
    std::string_view bytes;  // ? stands for any
};

constexpr auto browser_openings = std::to_array<Opening>({
    {Greeting::http, "GET /"},
    {Greeting::http, "HEAD /"},
    {Greeting::http, "POST /"},
    {Greeting::http, "PUT /"},
    {Greeting::http, "PATCH /"},
    {Greeting::http, "DELETE /"},
    {Greeting::http, "OPTIONS /"},
    {Greeting::tls, "\x16\x03???\x01"},  // a handshake record that holds a ClientHello
});

}  // namespace

Greeting judge_greeting(ByteView first, bool complete) {
    std::size_t fitting = 0;
    while (fitting < first.size() && fits_negotiation(fitting, first[fitting])) ++fitting;
    const bool negotiates = fitting >= negotiation_size;
    if (fitting >= 2 * negotiation_size || (negotiates && first[2] == com_port_option)) {
        return Greeting::telnet;
    }
    // Data may start like one negotiation, but then it goes on as data.
    if (fitting < first.size()) return Greeting::raw;
    if (!complete) return Greeting::unsure;
    return fitting == negotiation_size ? Greeting::telnet : Greeting::raw;
}

Greeting judge_client_greeting(ByteView first, bool complete) {
    const auto fits = [](char wanted, char byte) { return wanted == '?' || wanted == byte; };
    const std::string_view text = as_text(first);
    for (const auto& [greeting, bytes] : browser_openings) {
        const auto [wanted, seen] = std::ranges::mismatch(bytes, text, fits);
        if (wanted == bytes.end()) return greeting;
        if (seen == text.end() && !complete) return Greeting::unsure;
    }
    return judge_greeting(first, complete);
}

std::string describe_stranger(Greeting greeting) {
    if (greeting == Greeting::telnet)
        return "dropped a client that speaks telnet or RFC 2217; set it to raw TCP mode";
    return std::string("dropped a client that speaks ") +
           (greeting == Greeting::http ? "HTTP" : "TLS") + ", as a web browser does";
}

bool telnet_would_change(ByteView bytes) {
    const auto is_line_end = [](Byte first, Byte second) {
        return first == '\r' && (second == '\0' || second == '\n');
    };
    return std::ranges::contains(bytes, interpret_as_command) ||
           std::ranges::adjacent_find(bytes, is_line_end) != bytes.end();
}

}  // namespace canfdcom
