#include "io/port_address.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "io/ports/port_kinds.hpp"

namespace canfdcom {
namespace {

using Kind = PortAddress::Kind;

bool strip_prefix(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

void read_host_and_service(std::string_view text, PortAddress& address) {
    const bool listens = address.kind == Kind::listen;
    const std::size_t colon = text.rfind(':');
    std::string_view host = colon == std::string_view::npos ? "" : text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
    if (host.empty() && !listens) {
        throw UsageError(address.kind == Kind::udp
                             ? "give a host and a UDP port, such as udp://192.168.0.7:10001"
                             : "give a host and a TCP port, such as tcp://192.168.0.7:10001");
    }
    address.names_host = !host.empty();
    address.host = host.empty() ? "127.0.0.1" : host;
    address.service = std::to_string(parse_integer(text.substr(colon + 1), listens ? 0 : 1, 65535));
}

void read_address(std::string_view text, PortAddress& address) {
    if (strip_prefix(text, "tcp://")) {
        address.kind = Kind::tcp;
        read_host_and_service(text, address);
    } else if (strip_prefix(text, "listen://")) {
        address.kind = Kind::listen;
        read_host_and_service(text, address);
    } else if (strip_prefix(text, "udp://")) {
        address.kind = Kind::udp;
        const std::size_t slash = text.find('/');
        read_host_and_service(text.substr(0, slash), address);
        if (slash != std::string_view::npos)
            address.local_service = std::to_string(parse_integer(text.substr(slash + 1), 0, 65535));
    } else if (strip_prefix(text, "pty:")) {
        if (text.empty()) throw UsageError("give the path of the link, such as pty:/tmp/converter");
        address.kind = Kind::pty;
        address.path = text;
    } else if (text.empty() || text.contains("://")) {
        throw UsageError(
            "not a port; give a serial device, tcp://HOST:PORT, listen://[HOST:]PORT, "
            "udp://HOST:PORT[/LOCAL] or pty:PATH");
    } else {
        address.path = text;
    }
}

}  // namespace

PortAddress parse_port_address(const std::string& text) {
    PortAddress address;
    address.text = text;
    try {
        read_address(text, address);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", cite(text), error.what()));
    }
    return address;
}

bool names_port(const std::string& text) {
    return text.starts_with("tcp://") || text.starts_with("listen://") ||
           text.starts_with("udp://") || text.starts_with("pty:") || is_terminal_device(text);
}

}  // namespace canfdcom
