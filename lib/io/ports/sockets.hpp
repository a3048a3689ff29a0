#pragma once

#include "io/port_address.hpp"

#ifdef _WIN32
#include "io/windows/socket.hpp"
#else
#include "io/posix/socket.hpp"
#endif

// What TCP and UDP share.

namespace canfdcom {

using Addresses = std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)>;

/// This blocks. Throws IoError.
Addresses resolve(const PortAddress& address, int socket_type);

/// The wildcard or the loopback address, with the local port number of udp://. Throws IoError.
Addresses resolve_local(const PortAddress& address, int family, bool is_loopback);

/// Throws the IoError for a port number that we cannot have, unless `error` is 0.
void check_binding(const std::string& name, int error);

/// In digits, without the port number.
std::string host_of(const sockaddr& address, std::size_t size);

/// The number that the system has chosen.
std::string local_service_of(const Socket& socket);

}  // namespace canfdcom
