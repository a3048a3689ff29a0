// tcp://HOST:PORT and listen://[HOST:]PORT.

#include <array>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "io/ports/greeting.hpp"
#include "io/ports/port_kinds.hpp"
#include "io/ports/sockets.hpp"

namespace canfdcom {
namespace {

/// Watches over what it writes: TCP would go on trying for minutes, and then deliver it late.
class TcpPort : public Port {
public:
    using Port::Port;

    std::size_t read(std::span<Byte> buffer) override {
        if (connected() && !is_raw_) {
            // What comes between the look and the read must not pass unseen.
            if (!glance_at({stream(), true}).readable || screen_greeting() == Greeting::unsure)
                return 0;
        }
        return Port::read(buffer);
    }

    std::size_t write(ByteView bytes) override {
        if (connected() && !is_raw_ && telnet_would_change(bytes)) {
            const std::optional<Greeting> greeting = screen_greeting();
            if (greeting == Greeting::unsure || (!greeting && now() < greeting_due_)) {
                pause_for(look_interval);
                return 0;
            }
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
        greeting_seen_ = 0;
        greeting_due_ = now() + greeting_timeout + 2 * round_trip;
    }

    void check_delivery() {
        resume();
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
    static constexpr Duration look_interval = 2ms;
    static constexpr Duration greeting_timeout = 100ms;

    /// Looks at the peer's first bytes, if there are any. Only a few that could start a stranger's
    /// greeting make the port pause for more.
    std::optional<Greeting> screen_greeting() {
        std::array<Byte, greeting_size> first{};
        const Instant time = now();
        const std::size_t size = socket_->peek(first);
        if (size == 0) return std::nullopt;
        if (std::exchange(greeting_seen_, size) < size) greeting_end_ = time + greeting_timeout;
        const auto judge = awaits_peers() ? judge_client_greeting : judge_greeting;
        const Greeting greeting = judge({first.data(), size}, time >= greeting_end_);
        if (greeting == Greeting::unsure) {
            pause_for(look_interval);
        } else if (greeting == Greeting::raw) {
            is_raw_ = true;
        } else {
            refuse(greeting);
        }
        return greeting;
    }

    void refuse(Greeting greeting) {
        if (awaits_peers()) return send_away(describe_stranger(greeting));
        throw IoError(name() +
                      ": the other end speaks telnet or RFC 2217, which changes the data; set it "
                      "to raw TCP mode");
    }

    bool is_raw_ = false;
    Instant greeting_due_;  // its first byte
    Instant greeting_end_;  // its next byte
    std::size_t greeting_seen_ = 0;
};

class TcpClient final : public TcpPort {
public:
    explicit TcpClient(const PortAddress& address)
        : TcpPort(address.text),
          addresses_(resolve(address, SOCK_STREAM)),
          peer_(addresses_.get()) {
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

/// Returns the port's name, with the number that the system chose in place of 0.
std::string start_listening(Socket& listener, const PortAddress& address) {
    const std::string& name = address.text;
    check_binding(name, listener.listen(*resolve(address, SOCK_STREAM)));
    if (address.service != "0") return name;
    return name.substr(0, name.find_last_of(":/") + 1) + local_service_of(listener);
}

/// Takes one client after another.
class TcpListener final : public TcpPort {
public:
    explicit TcpListener(const PortAddress& address) : TcpPort(address.text) {
        rename(start_listening(listener_, address));
    }

    Watch door() const override { return {listener_.waitable(), !successor_waits_}; }

    /// A second peer is turned away: left in the backlog, its bytes would be acted on much later.
    void attend() override {
        if (connected()) check_delivery();
        successor_waits_ = connected() && socket_->peer_has_closed();
        if (successor_waits_) return;
        std::unique_ptr<Socket> caller = listener_.accept();
        if (!caller) return;
        if (connected()) return give_notice("turned a second peer away");
        socket_ = std::move(caller);
        take_peer({});
    }

    bool awaits_peers() const override { return true; }

private:
    void hang_up() override {
        socket_.reset();
        successor_waits_ = false;
    }

    Socket listener_;
    bool successor_waits_ = false;
};

/// One of the clients of a TcpServer.
class TcpConnection final : public TcpPort {
public:
    TcpConnection(std::string name, std::unique_ptr<Socket> socket) : TcpPort(std::move(name)) {
        socket_ = std::move(socket);
        take_peer({});
    }

    void attend() override {
        if (connected()) check_delivery();
    }
    bool awaits_peers() const override { return true; }

private:
    void hang_up() override { socket_.reset(); }
};

class TcpServer final : public PortServer {
public:
    explicit TcpServer(const PortAddress& address) : name_(start_listening(listener_, address)) {}

    const std::string& name() const override { return name_; }
    Watch watch() const override { return {listener_.waitable(), true}; }

    std::unique_ptr<Port> accept() override {
        std::unique_ptr<Socket> caller = listener_.accept();
        if (!caller) return nullptr;
        return std::make_unique<TcpConnection>(fmt::format("{}, client {}", name_, ++callers_),
                                               std::move(caller));
    }

private:
    Socket listener_;
    std::string name_;
    std::uint64_t callers_ = 0;
};

}  // namespace

std::unique_ptr<PortServer> open_server(const PortAddress& address) {
    catch_stop_signals();
    return std::make_unique<TcpServer>(address);
}

std::unique_ptr<Port> connect_tcp_port(const PortAddress& address) {
    return std::make_unique<TcpClient>(address);
}

std::unique_ptr<Port> listen_on_tcp_port(const PortAddress& address) {
    return std::make_unique<TcpListener>(address);
}

}  // namespace canfdcom
