#pragma once

#include <winsock2.h>
#include <ws2tcpip.h>

#include <memory>
#include <string>

#include "io/ports/stream.hpp"
#include "io/windows/waitable.hpp"

namespace canfdcom {

/// A socket that never blocks. Its functions are those of posix/socket.hpp.
class Socket final : public Waitable, public Stream {
public:
    static constexpr int timed_out = WSAETIMEDOUT;
    static constexpr int address_in_use = WSAEADDRINUSE;
    static constexpr int lacks_privilege = -1;  // no port needs any

    static void start_up();
    static std::string describe(int error) { return describe_error(error); }
    static std::string describe_lookup(int error) { return describe_error(error); }

    ~Socket() override;

    SOCKET get() const { return socket_; }

    int start_connecting(const addrinfo& peer);
    int connection_error() const;
    int listen(const addrinfo& local);
    std::unique_ptr<Socket> accept() const;
    int bind_for_datagrams(const addrinfo& local);
    std::size_t receive_from(std::span<Byte> buffer, sockaddr_storage& sender) const;
    Transfer send_to(ByteView datagram, const addrinfo& peer) const;
    std::size_t peek(std::span<Byte> buffer) const;
    Delivery delivery() const;
    bool peer_has_closed() const;
    bool was_reset() const;
    void discard_unsent_bytes() const;

    const Waitable* waitable() const override { return this; }
    Transfer read(std::span<Byte> buffer) override;
    Transfer write(ByteView bytes) override;
    bool has_unread_bytes() const override;

    Alarm look(Watch& watch) const override;

private:
    bool adopt(SOCKET socket);
    void take_news() const;

    SOCKET socket_ = INVALID_SOCKET;
    Event news_;
    mutable bool closed_ = false;  // Windows tells it only once
};

}  // namespace canfdcom
