#pragma once

#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <cerrno>
#include <memory>
#include <string>

#include "io/posix/descriptor.hpp"

namespace canfdcom {

/// A socket that never blocks. Functions that return an int give 0 or an error.
class Socket final : public Descriptor {
public:
    static constexpr int timed_out = ETIMEDOUT;
    static constexpr int address_in_use = EADDRINUSE;
    static constexpr int lacks_privilege = EACCES;

    /// To be called before any other use of the network.
    static void start_up() {}
    static std::string describe(int error);
    static std::string describe_lookup(int error) { return ::gai_strerror(error); }

    /// The socket becomes writable once connection_error() can tell the result.
    int start_connecting(const addrinfo& peer);
    int connection_error() const;

    int listen(const addrinfo& local);

    /// None if nobody calls.
    std::unique_ptr<Socket> accept() const;

    int bind_for_datagrams(const addrinfo& local);

    /// Returns the size of the next datagram, or 0.
    std::size_t receive_from(std::span<Byte> buffer, sockaddr_storage& sender) const;
    Transfer send_to(ByteView datagram, const addrinfo& peer) const;

    /// Reads bytes, but leaves them to be read again. Returns how many.
    std::size_t peek(std::span<Byte> buffer) const;

    Delivery delivery() const;

    /// Whether the peer has closed, although its last bytes may be unread.
    bool peer_has_closed() const;

    /// Whether the peer has reset the connection, as it does when it closes on unread bytes.
    bool was_reset() const;

    /// Makes closing throw away what the peer has not yet taken.
    void discard_unsent_bytes() const;

private:
    bool adopt(int number);
};

void set_socket_option(int socket, int level, int name, int value);
int take_socket_error(int socket);

}  // namespace canfdcom
