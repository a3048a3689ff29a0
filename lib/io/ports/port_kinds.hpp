#pragma once

#include "io/port.hpp"

// What open_port() chooses from.

namespace canfdcom {

std::unique_ptr<Port> open_device_port(const std::string& path, const SerialLine& line);
std::unique_ptr<Port> make_pty_port(const PortAddress& address, const SerialLine& line);
std::unique_ptr<Port> connect_tcp_port(const PortAddress& address);
std::unique_ptr<Port> listen_on_tcp_port(const PortAddress& address);

/// Makes a terminal pass all bytes unchanged, and a read of none mean a hang-up.
void make_raw(int terminal, const std::string& name);

inline bool is_pseudo_terminal_path(std::string_view path) {
    return path.starts_with("/dev/pts/");
}

std::size_t unread_bytes(int descriptor);

}  // namespace canfdcom
