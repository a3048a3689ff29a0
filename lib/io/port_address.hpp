#pragma once

#include <string>

namespace canfdcom {

/// A PORT argument, taken apart.
struct PortAddress {
    enum class Kind { path, tcp, listen, udp, pty };

    Kind kind = Kind::path;
    std::string text;                 // as it was given
    std::string path;                 // of a device, or of the link to make
    std::string host;                 // without the brackets of an IPv6 address
    std::string service;              // the port number
    std::string local_service = "0";  // our own, for UDP
    bool names_host = false;
};

inline constexpr const char* port_help =
    "A serial device, tcp://HOST:PORT, listen://[HOST:]PORT,\n"
    "udp://HOST:PORT[/LOCAL] or pty:PATH";

/// Throws UsageError.
PortAddress parse_port_address(const std::string& text);

/// Whether an argument is a port rather than a file, such as `/dev/ttyUSB0`, `COM3` or `tcp://`.
/// Nothing is opened.
bool names_port(const std::string& text);

}  // namespace canfdcom
