#include "io/windows/socket.hpp"

#include <mstcpip.h>

namespace canfdcom {
namespace {

// MinGW 10 declares neither of these.
constexpr int retransmission_time_option = 5;  // TCP_MAXRT

/// The start of TCP_INFO_v0, with room for the rest.
struct ConnectionFacts {
    ULONG state;
    ULONG segment_size;
    ULONG64 milliseconds_connected;
    BOOLEAN has_time_stamps;
    ULONG round_trip;
    ULONG shortest_round_trip;
    ULONG bytes_in_flight;
    ULONG congestion_window;
    ULONG peer_window;
    ULONG rest[12];
};

template <typename Value>
void set_option(SOCKET socket, int level, int name, const Value& value) {
    ::setsockopt(socket, level, name, reinterpret_cast<const char*>(&value), sizeof value);
}

Transfer describe_failure() {
    const int error = ::WSAGetLastError();
    if (error == WSAEWOULDBLOCK) return {};
    if (error == WSAECONNABORTED || error == WSAESHUTDOWN) return {.end = ""};
    return {.end = describe_error(error)};
}

}  // namespace

void Socket::start_up() {
    static const int error = [] {
        WSADATA facts{};
        return ::WSAStartup(0x0202, &facts);
    }();
    if (error != 0) throw_system_error("Windows", "cannot use the network", error);
}

Socket::~Socket() {
    if (socket_ != INVALID_SOCKET) ::closesocket(socket_);
}

bool Socket::adopt(SOCKET socket) {
    socket_ = socket;
    if (socket == INVALID_SOCKET) return false;
    // This also keeps it from blocking.
    ::WSAEventSelect(socket, news_.get(), FD_READ | FD_WRITE | FD_ACCEPT | FD_CONNECT | FD_CLOSE);
    // Nagle's algorithm would delay frames and close the gaps between them.
    set_option(socket, IPPROTO_TCP, TCP_NODELAY, TRUE);
    // Keeps Windows from hoarding megabytes, which a broken link would lose uncounted.
    set_option(socket, SOL_SOCKET, SO_SNDBUF, 16 * 1024);
    // The connection fails when its peer has not answered for 5 s. Idle, it is probed ten times.
    set_option(socket, IPPROTO_TCP, retransmission_time_option, 5);
    tcp_keepalive probes{.onoff = 1, .keepalivetime = 2000, .keepaliveinterval = 300};
    DWORD size = 0;
    ::WSAIoctl(socket, SIO_KEEPALIVE_VALS, &probes, sizeof probes, nullptr, 0, &size, nullptr,
               nullptr);
    return true;
}

int Socket::start_connecting(const addrinfo& peer) {
    if (adopt(::socket(peer.ai_family, SOCK_STREAM, 0)) &&
        ::connect(socket_, peer.ai_addr, static_cast<int>(peer.ai_addrlen)) == 0) {
        return 0;
    }
    const int error = ::WSAGetLastError();
    return error == WSAEWOULDBLOCK ? 0 : error;
}

int Socket::connection_error() const {
    int error = 0;
    int size = sizeof error;
    ::getsockopt(socket_, SOL_SOCKET, SO_ERROR, reinterpret_cast<char*>(&error), &size);
    return error;
}

// Here SO_REUSEADDR is not needed, and would let two programs listen on one port.
int Socket::listen(const addrinfo& local) {
    const bool listens = adopt(::socket(local.ai_family, SOCK_STREAM, 0)) &&
                         ::bind(socket_, local.ai_addr, static_cast<int>(local.ai_addrlen)) == 0 &&
                         ::listen(socket_, 32) == 0;
    return listens ? 0 : ::WSAGetLastError();
}

std::unique_ptr<Socket> Socket::accept() const {
    auto caller = std::make_unique<Socket>();
    return caller->adopt(::accept(socket_, nullptr, nullptr)) ? std::move(caller) : nullptr;
}

int Socket::bind_for_datagrams(const addrinfo& local) {
    socket_ = ::socket(local.ai_family, SOCK_DGRAM, 0);
    if (socket_ == INVALID_SOCKET) return ::WSAGetLastError();
    ::WSAEventSelect(socket_, news_.get(), FD_READ | FD_WRITE);
    set_option(socket_, SOL_SOCKET, SO_RCVBUF, 4 << 20);  // what does not fit is lost
    const bool is_bound = ::bind(socket_, local.ai_addr, static_cast<int>(local.ai_addrlen)) == 0;
    return is_bound ? 0 : ::WSAGetLastError();
}

// It also fails when an earlier datagram of ours found no listener, which ends nothing.
std::size_t Socket::receive_from(std::span<Byte> buffer, sockaddr_storage& sender) const {
    int sender_size = sizeof sender;
    const int size =
        ::recvfrom(socket_, reinterpret_cast<char*>(buffer.data()), static_cast<int>(buffer.size()),
                   0, reinterpret_cast<sockaddr*>(&sender), &sender_size);
    return size > 0 ? size : 0;
}

Transfer Socket::send_to(ByteView datagram, const addrinfo& peer) const {
    const int size = ::sendto(socket_, reinterpret_cast<const char*>(datagram.data()),
                              static_cast<int>(datagram.size()), 0, peer.ai_addr,
                              static_cast<int>(peer.ai_addrlen));
    return size >= 0 ? Transfer{.size = datagram.size()} : describe_failure();
}

std::size_t Socket::peek(std::span<Byte> buffer) const {
    if (!has_unread_bytes()) return 0;
    const int size = ::recv(socket_, reinterpret_cast<char*>(buffer.data()),
                            static_cast<int>(buffer.size()), MSG_PEEK);
    return size > 0 ? size : 0;
}

// TCP_MAXRT sees to a peer that does not answer. Windows tells the rest since version 10 1703.
Delivery Socket::delivery() const {
    constexpr DWORD tcp_info = IOC_INOUT | IOC_VENDOR | 39;
    DWORD version = 0;
    DWORD size = 0;
    ConnectionFacts facts{};
    const bool knows = ::WSAIoctl(socket_, tcp_info, &version, sizeof version, &facts, sizeof facts,
                                  &size, nullptr, nullptr) == 0;
    const bool is_full = !glance_at({this, false, true}).writable;
    // While the peer has no room, bytes wait here without being in flight.
    const bool is_waiting = knows && (facts.bytes_in_flight > 0 || facts.peer_window == 0);
    return is_full || is_waiting ? Delivery::under_way : Delivery::done;
}

bool Socket::peer_has_closed() const {
    take_news();
    return closed_;
}

bool Socket::was_reset() const {
    return ::send(socket_, "", 0, 0) < 0 && ::WSAGetLastError() != WSAEWOULDBLOCK;
}

void Socket::discard_unsent_bytes() const {
    set_option(socket_, SOL_SOCKET, SO_LINGER, linger{.l_onoff = 1, .l_linger = 0});
}

Transfer Socket::read(std::span<Byte> buffer) {
    const int size =
        ::recv(socket_, reinterpret_cast<char*>(buffer.data()), static_cast<int>(buffer.size()), 0);
    if (size > 0) return {.size = static_cast<std::size_t>(size)};
    return size == 0 ? Transfer{.end = ""} : describe_failure();
}

// It goes on until a send is refused, since only then does Windows tell when there is room again.
Transfer Socket::write(ByteView bytes) {
    std::size_t sent = 0;
    while (sent < bytes.size()) {
        const int size = ::send(socket_, reinterpret_cast<const char*>(bytes.data() + sent),
                                static_cast<int>(bytes.size() - sent), 0);
        if (size < 0) return {.size = sent, .end = describe_failure().end};
        sent += size;
    }
    return {.size = sent};
}

bool Socket::has_unread_bytes() const {
    u_long count = 0;
    return ::ioctlsocket(socket_, FIONREAD, &count) == 0 && count > 0;
}

void Socket::take_news() const {
    WSANETWORKEVENTS news{};
    ::WSAEnumNetworkEvents(socket_, news_.get(), &news);
    closed_ |= (news.lNetworkEvents & FD_CLOSE) != 0;
}

// The event tells only of changes, so select() is asked for the state.
Waitable::Alarm Socket::look(Watch& watch) const {
    take_news();
    const auto set_if = [&](bool wanted) { return fd_set{wanted ? 1U : 0U, {socket_}}; };
    fd_set reading = set_if(watch.read);
    fd_set writing = set_if(watch.write);
    fd_set failing = set_if(watch.write);  // to connect
    TIMEVAL at_once{};
    const bool works = ::select(0, &reading, &writing, &failing, &at_once) >= 0;
    watch.readable = !works || reading.fd_count > 0;
    watch.writable = !works || writing.fd_count > 0 || failing.fd_count > 0;
    return {.for_reading = news_.get(), .for_writing = news_.get()};
}

}  // namespace canfdcom
