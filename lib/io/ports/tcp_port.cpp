// tcp://HOST:PORT and listen://[HOST:]PORT.

#include <array>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "io/ports/greeting.hpp"
#include "io/ports/port_kinds.hpp"

#ifdef _WIN32
#include "io/windows/socket.hpp"
#else
#include "io/posix/socket.hpp"
#endif

namespace canfdcom {
namespace {

using Addresses = std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)>;

Addresses resolve(const PortAddress& address) {
    Socket::start_up();
    addrinfo hints{};
    hints.ai_flags = AI_NUMERICSERV;
    hints.ai_socktype = SOCK_STREAM;
    addrinfo* found = nullptr;
    const int error = ::getaddrinfo(address.host.c_str(), address.service.c_str(), &hints, &found);
    if (error != 0) {
        throw IoError(fmt::format("{}: cannot find the host: {}", address.text,
                                  Socket::describe_lookup(error)));
    }
    return {found, ::freeaddrinfo};
}

/// Watches over what it writes: TCP would go on trying for minutes, and then deliver it late.
class TcpPort : public Port {
public:
    using Port::Port;

    std::size_t read(std::span<Byte> buffer) override {
        if (connected() && !is_raw_) {
            // What comes between the look and the read must not pass unseen.
            if (!glance_at({stream(), true}).readable) return 0;
            screen_greeting();
        }
        return Port::read(buffer);
    }

    std::size_t write(ByteView bytes) override {
        if (connected() && !is_raw_ && now() < greeting_due_ && telnet_would_change(bytes)) {
            Watch greeting{stream(), true};
            wait_for({&greeting, 1}, greeting_due_);
            screen_greeting();
        }
        const std::size_t size = Port::write(bytes);
        if (size > 0 && !next_try()) try_again_in(check_interval);
        return size;
    }

    Medium medium() const override { return Medium::network; }

    bool has_unsent_bytes() override {
        return connected() && socket_->delivery() != Delivery::done;
    }

protected:
    /// `round_trip` is how long connecting took.
    void take_peer(Duration round_trip) {
        connect(*socket_);
        is_raw_ = false;
        greeting_due_ = now() + greeting_timeout + 2 * round_trip;
    }

    void check_delivery() {
        const Delivery delivery = socket_->delivery();
        stop_trying();
        if (delivery == Delivery::under_way) try_again_in(check_interval);
        if (delivery != Delivery::unanswered) return;
        socket_->discard_unsent_bytes();
        lose_peer("the other end does not answer");
    }

    std::unique_ptr<Socket> socket_;  // to the peer

private:
    static constexpr Duration check_interval = 100ms;
    static constexpr Duration greeting_timeout = 100ms;

    /// Looks at the peer's first bytes, if there are any. Only a few that could start a stranger's
    /// greeting make it wait for more.
    void screen_greeting() {
        std::array<Byte, greeting_size> first{};
        std::size_t seen = 0;
        for (Instant end = now() + greeting_timeout; !is_raw_;) {
            const bool complete = now() >= end;
            const std::size_t size = socket_->peek(first);
            if (size == 0) return;
            const bool has_grown = std::exchange(seen, size) < size;
            if (has_grown) end = now() + greeting_timeout;
            const auto judge = awaits_peers() ? judge_client_greeting : judge_greeting;
            const Greeting greeting = judge({first.data(), size}, complete && !has_grown);
            if (greeting == Greeting::unsure) {
                wait_for({}, now() + 2ms);
            } else if (greeting == Greeting::raw) {
                is_raw_ = true;
            } else {
                return refuse(greeting);
            }
        }
    }

    void refuse(Greeting greeting) {
        if (awaits_peers()) return send_away(describe_stranger(greeting));
        throw IoError(name() +
                      ": the other end speaks telnet or RFC 2217, which changes the data; set it "
                      "to raw TCP mode");
    }

    bool is_raw_ = false;
    Instant greeting_due_;
};

class TcpClient final : public TcpPort {
public:
    explicit TcpClient(const PortAddress& address)
        : TcpPort(address.text), addresses_(resolve(address)), peer_(addresses_.get()) {
        // The name is looked up only here, since a look-up blocks.
        constexpr Duration timeout = 5s;
        for (; peer_ != nullptr; peer_ = peer_->ai_next) {
            start_connecting();
            if (socket_ && wait_or_stop(door(), now() + timeout)) finish_connecting();
            if (connected()) return;
        }
        throw IoError(fmt::format("{}: cannot connect: {}; check the address and the TCP port",
                                  name(), Socket::describe(error_)));
    }

    Watch door() const override {
        return {socket_ ? socket_->waitable() : nullptr, false, !connected()};
    }

    void attend() override {
        if (connected()) {
            check_delivery();
        } else if (glance_at(door()).fired()) {
            finish_connecting();
        } else if (is_due(next_try(), now())) {
            start_connecting();
        }
    }

    /// Until the server has had time to turn us away, the bytes may still be thrown away.
    bool has_unsent_bytes() override {
        constexpr Duration time_to_decide = 150ms;
        return TcpPort::has_unsent_bytes() || (connected() && now() < accepted_ + time_to_decide);
    }

    Rejection rejection() const override { return rejection_; }

private:
    void start_connecting() {
        constexpr Duration timeout = 1500ms;
        started_ = now();
        socket_ = std::make_unique<Socket>();
        error_ = socket_->start_connecting(*peer_);
        if (error_ == 0) {
            error_ = Socket::timed_out;
            try_again_in(timeout);
        } else {
            close();
        }
    }

    void finish_connecting() {
        error_ = socket_->connection_error();
        if (error_ == 0) {
            accepted_ = now();
            take_peer(accepted_ - started_);
        } else {
            close();
        }
    }

    void hang_up() override {
        const bool left_unread = socket_->was_reset() || socket_->delivery() != Delivery::done;
        rejection_ = now() > accepted_ + 1s ? Rejection::none
                     : left_unread          ? Rejection::certain
                                            : Rejection::likely;
        close();
    }

    void close() {
        socket_.reset();
        try_again_in(retry_interval);
    }

    Addresses addresses_;
    const addrinfo* peer_;
    Instant started_;
    Instant accepted_;
    Rejection rejection_ = Rejection::none;
    int error_ = 0;
};

class TcpListener final : public TcpPort {
public:
    explicit TcpListener(const PortAddress& address) : TcpPort(address.text) {
        const int error = listener_.listen(*resolve(address));
        // Scripts wait for the word "ready", which the system's "already in use" contains.
        if (error == Socket::address_in_use) throw IoError(name() + ": in use by another program");
        if (error != 0) {
            throw IoError(fmt::format("{}: cannot listen: {}", name(), Socket::describe(error)));
        }
        if (address.service == "0") {
            rename(name().substr(0, name().find_last_of(":/") + 1) + chosen_service());
        }
    }

    Watch door() const override { return {listener_.waitable(), !successor_waits_}; }

    /// A second peer is turned away: left in the backlog, its bytes would be acted on much later.
    void attend() override {
        if (connected()) check_delivery();
        successor_waits_ = connected() && socket_->peer_has_closed();
        if (successor_waits_) return;
        std::unique_ptr<Socket> caller = listener_.accept();
        if (!caller || connected()) return;
        socket_ = std::move(caller);
        take_peer({});
    }

    bool awaits_peers() const override { return true; }

private:
    std::string chosen_service() const {
        sockaddr_storage storage{};
        auto* const address = reinterpret_cast<sockaddr*>(&storage);
        socklen_t size = sizeof storage;
        std::array<char, NI_MAXSERV> service{};
        ::getsockname(listener_.get(), address, &size);
        ::getnameinfo(address, size, nullptr, 0, service.data(), NI_MAXSERV, NI_NUMERICSERV);
        return service.data();
    }

    void hang_up() override {
        socket_.reset();
        successor_waits_ = false;
    }

    Socket listener_;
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
