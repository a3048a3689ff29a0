// udp://HOST:PORT[/LOCAL].

#include <utility>

#include "base/format.hpp"
#include "io/ports/port_kinds.hpp"
#include "io/ports/sockets.hpp"

namespace canfdcom {
namespace {

/// The host's part of an address.
std::string_view host_bytes(const sockaddr& address) {
    const auto bytes_of = [](const auto& host) {
        return std::string_view(reinterpret_cast<const char*>(&host), sizeof host);
    };
    return address.sa_family == AF_INET
               ? bytes_of(reinterpret_cast<const sockaddr_in&>(address).sin_addr)
               : bytes_of(reinterpret_cast<const sockaddr_in6&>(address).sin6_addr);
}

/// The socket is not connected, because a box may answer from another port than it listens on.
class UdpPort final : public Port {
public:
    explicit UdpPort(const PortAddress& address)
        : Port(address.text), addresses_(resolve(address, SOCK_DGRAM)), peer_(addresses_.get()) {
        // Nothing tells which of a name's addresses answers, and boxes speak IPv4.
        for (const addrinfo* other = peer_; other != nullptr; other = other->ai_next) {
            if (other->ai_family == AF_INET && peer_->ai_family != AF_INET) peer_ = other;
        }
        const std::string host = host_of(*peer_->ai_addr, peer_->ai_addrlen);
        const bool is_loopback = host.starts_with("127.") || host == "::1";
        check_binding(name(), socket_.bind_for_datagrams(
                                  *resolve_local(address, peer_->ai_family, is_loopback)));
        if (address.local_service == "0") {
            rename(fmt::format("{}/{}", name().substr(0, name().find('/', 6)),
                               local_service_of(socket_)));
        }
        connect(socket_);
    }

    std::size_t read(std::span<Byte> buffer) override {
        if (!connected()) return 0;
        sockaddr_storage storage{};
        const std::size_t size = socket_.receive_from(buffer, storage);
        const auto& sender = reinterpret_cast<const sockaddr&>(storage);
        if (size == 0 || host_bytes(sender) == host_bytes(*peer_->ai_addr)) return size;
        if (!std::exchange(has_told_of_others_, true)) {
            give_notice(fmt::format("datagrams from other hosts, such as {}, are ignored",
                                    host_of(sender, peer_->ai_addrlen)));
        }
        return 0;
    }

    std::size_t write(ByteView bytes) override {
        if (!connected() || bytes.empty()) return 0;
        const Transfer transfer = socket_.send_to(bytes, *peer_);
        if (transfer.end) lose_peer(*transfer.end);
        return transfer.size;
    }

    void attend() override { connect(socket_); }
    Medium medium() const override { return Medium::network; }
    bool carries_datagrams() const override { return true; }

private:
    void hang_up() override { try_again_in(retry_interval); }

    Addresses addresses_;
    const addrinfo* peer_;
    Socket socket_;
    bool has_told_of_others_ = false;
};

}  // namespace

std::unique_ptr<Port> open_udp_port(const PortAddress& address) {
    return std::make_unique<UdpPort>(address);
}

}  // namespace canfdcom
