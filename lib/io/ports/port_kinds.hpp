#pragma once

#include "io/port.hpp"

// What open_port() chooses from.

namespace canfdcom {

std::unique_ptr<Port> open_device_port(const std::string& path, const SerialLine& line);
std::unique_ptr<Port> make_pty_port(const PortAddress& address, const SerialLine& line);
std::unique_ptr<Port> connect_tcp_port(const PortAddress& address);
std::unique_ptr<Port> listen_on_tcp_port(const PortAddress& address);
std::unique_ptr<Port> open_udp_port(const PortAddress& address);

/// Whether there is a serial port or a terminal at `path`. It is not opened.
bool is_terminal_device(const std::string& path);

[[noreturn]] void throw_not_serial(const std::string& path);

/// Names the ports that there are.
std::string advice_on_missing_port();

/// Some drivers report success and keep the old setting, so it is read back. Throws IoError.
void check_serial_line(const std::string& name, const SerialLine& wanted, SerialLine actual);

}  // namespace canfdcom
