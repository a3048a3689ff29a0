#include "io/ports/sockets.hpp"

#include <array>

#include "base/format.hpp"

namespace canfdcom {
namespace {

Addresses look_up(const PortAddress& address, const char* host, const std::string& service,
                  addrinfo hints) {
    Socket::start_up();
    hints.ai_flags |= AI_NUMERICSERV;
    addrinfo* found = nullptr;
    const int error = ::getaddrinfo(host, service.c_str(), &hints, &found);
    if (error != 0) {
        throw IoError(fmt::format("{}: cannot find the host: {}", address.text,
                                  Socket::describe_lookup(error)));
    }
    return {found, ::freeaddrinfo};
}

}  // namespace

Addresses resolve(const PortAddress& address, int socket_type) {
    addrinfo hints{};
    hints.ai_socktype = socket_type;
    return look_up(address, address.host.c_str(), address.service, hints);
}

Addresses resolve_local(const PortAddress& address, int family, bool is_loopback) {
    addrinfo hints{};
    hints.ai_flags = is_loopback ? 0 : AI_PASSIVE;
    hints.ai_family = family;
    hints.ai_socktype = SOCK_DGRAM;
    return look_up(address, nullptr, address.local_service, hints);
}

void check_binding(const std::string& name, int error) {
    if (error == 0) return;
    // Scripts wait for the word "ready", which the system's "already in use" contains.
    if (error == Socket::address_in_use) throw IoError(name + ": in use by another program");
    throw IoError(fmt::format("{}: cannot listen: {}{}", name, Socket::describe(error),
                              error != Socket::lacks_privilege
                                  ? ""
                                  : "; a port below 1024 needs CAP_NET_BIND_SERVICE, which 'sudo "
                                    "setcap cap_net_bind_service=+ep PROGRAM' gives"));
}

std::string host_of(const sockaddr& address, std::size_t size) {
    std::array<char, 128> host{};
    ::getnameinfo(&address, static_cast<socklen_t>(size), host.data(), host.size(), nullptr, 0,
                  NI_NUMERICHOST);
    return host.data();
}

std::string local_service_of(const Socket& socket) {
    sockaddr_storage storage{};
    auto* const address = reinterpret_cast<sockaddr*>(&storage);
    socklen_t size = sizeof storage;
    std::array<char, NI_MAXSERV> service{};
    ::getsockname(socket.get(), address, &size);
    ::getnameinfo(address, size, nullptr, 0, service.data(), NI_MAXSERV, NI_NUMERICSERV);
    return service.data();
}

}  // namespace canfdcom
