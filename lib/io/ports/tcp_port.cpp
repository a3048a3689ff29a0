// tcp://HOST:PORT and listen://[HOST:]PORT.

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstring>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "io/ports/port_kinds.hpp"
#include "io/posix/extras.hpp"

namespace canfdcom {
namespace {

using Addresses = std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)>;

Addresses resolve(const PortAddress& address) {
    addrinfo hints{};
    hints.ai_flags = AI_NUMERICSERV;
    hints.ai_socktype = SOCK_STREAM;
    addrinfo* found = nullptr;
    const int error = ::getaddrinfo(address.host.c_str(), address.service.c_str(), &hints, &found);
    if (error != 0) {
        throw IoError(
            fmt::format("{}: cannot find the host: {}", address.text, ::gai_strerror(error)));
    }
    return {found, ::freeaddrinfo};
}

void switch_on(const Descriptor& socket, int level, int option) {
    const int on = 1;
    ::setsockopt(socket.get(), level, option, &on, sizeof on);
}

Descriptor prepare(int number) {
    Descriptor socket(number);
    if (!socket) return socket;
    ::fcntl(number, F_SETFL, O_NONBLOCK);
    // Nagle's algorithm would delay frames and close the gaps between them.
    switch_on(socket, IPPROTO_TCP, TCP_NODELAY);
    detect_dead_peer(number);
    limit_unsent_bytes(number);
    return socket;
}

/// Watches over what it writes: TCP would go on trying for minutes, and then deliver it late.
class TcpPort : public Port {
public:
    using Port::Port;

    std::size_t write(ByteView bytes) override {
        const std::size_t size = Port::write(bytes);
        if (size > 0 && !next_try()) try_again_in(check_interval);
        return size;
    }

    Medium medium() const override { return Medium::network; }

    bool has_unsent_bytes() const override {
        return connected() && delivery_of(stream()) != Delivery::done;
    }

protected:
    void check_delivery() {
        const Delivery delivery = delivery_of(stream());
        stop_trying();
        if (delivery == Delivery::under_way) try_again_in(check_interval);
        if (delivery != Delivery::unanswered) return;
        const linger discard{.l_onoff = 1, .l_linger = 0};
        ::setsockopt(stream(), SOL_SOCKET, SO_LINGER, &discard, sizeof discard);
        lose_peer("the other end does not answer");
    }

private:
    static constexpr Duration check_interval = 100ms;
};

class TcpClient final : public TcpPort {
public:
    explicit TcpClient(const PortAddress& address)
        : TcpPort(address.text), addresses_(resolve(address)), peer_(addresses_.get()) {
        // The name is looked up only here, since a look-up blocks.
        constexpr Duration patience = 5s;
        for (; peer_ != nullptr; peer_ = peer_->ai_next) {
            start_connecting();
            if (socket_ && wait_or_stop(door(), now() + patience)) finish_connecting();
            if (connected()) return;
        }
        throw IoError(fmt::format("{}: cannot connect: {}; check the address and the TCP port",
                                  name(), std::strerror(error_)));
    }

    Watch door() const override { return {socket_.get(), false, socket_ && !connected()}; }

    void attend() override {
        if (connected()) {
            check_delivery();
        } else if (glance_at(door()).fired()) {
            finish_connecting();
        } else if (is_due(next_try(), now())) {
            start_connecting();
        }
    }

private:
    void start_connecting() {
        constexpr Duration patience = 1500ms;
        socket_ = prepare(::socket(peer_->ai_family, SOCK_STREAM, 0));
        if (socket_ && (::connect(socket_.get(), peer_->ai_addr, peer_->ai_addrlen) == 0 ||
                        errno == EINPROGRESS)) {
            error_ = ETIMEDOUT;
            try_again_in(patience);
        } else {
            error_ = errno;
            hang_up();
        }
    }

    void finish_connecting() {
        socklen_t size = sizeof error_;
        ::getsockopt(socket_.get(), SOL_SOCKET, SO_ERROR, &error_, &size);
        if (error_ == 0) {
            connect(socket_.get());
        } else {
            hang_up();
        }
    }

    void hang_up() override {
        socket_ = Descriptor();
        try_again_in(retry_interval);
    }

    Addresses addresses_;
    const addrinfo* peer_;
    Descriptor socket_;
    int error_ = 0;
};

class TcpListener final : public TcpPort {
public:
    explicit TcpListener(const PortAddress& address) : TcpPort(address.text) {
        const Addresses local = resolve(address);
        listener_ = prepare(::socket(local->ai_family, SOCK_STREAM, 0));
        switch_on(listener_, SOL_SOCKET, SO_REUSEADDR);
        if (!listener_ || ::bind(listener_.get(), local->ai_addr, local->ai_addrlen) != 0 ||
            ::listen(listener_.get(), 4) != 0) {
            // Scripts wait for the word "ready", which the system's "already in use" contains.
            if (errno == EADDRINUSE) throw IoError(name() + ": in use by another program");
            throw_system_error(name(), "cannot listen");
        }
        if (address.service == "0") {
            rename(name().substr(0, name().find_last_of(":/") + 1) + chosen_service());
        }
    }

    Watch door() const override { return {listener_.get(), !successor_waits_}; }

    /// A second peer is turned away: left in the backlog, its bytes would be acted on much later.
    void attend() override {
        if (connected()) check_delivery();
        successor_waits_ = connected() && peer_has_closed(stream());
        if (successor_waits_) return;
        Descriptor caller = prepare(::accept(listener_.get(), nullptr, nullptr));
        if (!caller || connected()) return;
        socket_ = std::move(caller);
        connect(socket_.get());
    }

    bool awaits_peers() const override { return true; }

private:
    std::string chosen_service() const {
        sockaddr_storage storage{};
        auto* const address = reinterpret_cast<sockaddr*>(&storage);
        socklen_t size = sizeof storage;
        std::array<char, NI_MAXSERV> service{};
        ::getsockname(listener_.get(), address, &size);
        ::getnameinfo(address, size, nullptr, 0, service.data(), service.size(), NI_NUMERICSERV);
        return service.data();
    }

    void hang_up() override {
        socket_ = Descriptor();
        successor_waits_ = false;
    }

    Descriptor listener_;
    Descriptor socket_;
    bool successor_waits_ = false;
};

}  // namespace

std::unique_ptr<Port> connect_tcp_port(const PortAddress& address) {
    return std::make_unique<TcpClient>(address);
}

std::unique_ptr<Port> listen_on_tcp_port(const PortAddress& address) {
    return std::make_unique<TcpListener>(address);
}

}  // namespace canfdcom
