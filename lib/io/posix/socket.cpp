#include "io/posix/socket.hpp"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <cstring>

#include "io/posix/extras.hpp"

namespace canfdcom {

std::string Socket::describe(int error) {
    return std::strerror(error);
}

bool Socket::adopt(int number) {
    number_ = number;
    if (number < 0) return false;
    ::fcntl(number, F_SETFL, O_NONBLOCK);
    // Nagle's algorithm would delay frames and close the gaps between them.
    set_socket_option(number, IPPROTO_TCP, TCP_NODELAY, 1);
    // Keeps the kernel from hoarding megabytes, which a broken link would lose uncounted.
    set_socket_option(number, IPPROTO_TCP, TCP_NOTSENT_LOWAT, 16 * 1024);
    // An idle connection fails when its peer has not answered for some seconds.
    set_socket_option(number, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_socket_option(number, IPPROTO_TCP, tcp_idle_time_option, 2);
    set_socket_option(number, IPPROTO_TCP, TCP_KEEPINTVL, 1);
    set_socket_option(number, IPPROTO_TCP, TCP_KEEPCNT, 3);
    return true;
}

int Socket::start_connecting(const addrinfo& peer) {
    if (!adopt(::socket(peer.ai_family, SOCK_STREAM, 0))) return errno;
    return ::connect(get(), peer.ai_addr, peer.ai_addrlen) == 0 || errno == EINPROGRESS ? 0 : errno;
}

int Socket::connection_error() const {
    return take_socket_error(get());
}

int Socket::listen(const addrinfo& local) {
    if (!adopt(::socket(local.ai_family, SOCK_STREAM, 0))) return errno;
    set_socket_option(get(), SOL_SOCKET, SO_REUSEADDR, 1);
    return ::bind(get(), local.ai_addr, local.ai_addrlen) == 0 && ::listen(get(), 32) == 0 ? 0
                                                                                           : errno;
}

std::unique_ptr<Socket> Socket::accept() const {
    auto caller = std::make_unique<Socket>();
    return caller->adopt(::accept(get(), nullptr, nullptr)) ? std::move(caller) : nullptr;
}

int Socket::bind_for_datagrams(const addrinfo& local) {
    number_ = ::socket(local.ai_family, SOCK_DGRAM, 0);
    if (number_ < 0) return errno;
    ::fcntl(get(), F_SETFL, O_NONBLOCK);
    set_socket_option(get(), SOL_SOCKET, SO_RCVBUF, 4 << 20);  // what does not fit is lost
    return ::bind(get(), local.ai_addr, local.ai_addrlen) == 0 ? 0 : errno;
}

std::size_t Socket::receive_from(std::span<Byte> buffer, sockaddr_storage& sender) const {
    socklen_t sender_size = sizeof sender;
    const ssize_t size = ::recvfrom(get(), buffer.data(), buffer.size(), 0,
                                    reinterpret_cast<sockaddr*>(&sender), &sender_size);
    return size > 0 ? size : 0;
}

Transfer Socket::send_to(ByteView datagram, const addrinfo& peer) const {
    if (::sendto(get(), datagram.data(), datagram.size(), 0, peer.ai_addr, peer.ai_addrlen) >= 0)
        return {.size = datagram.size()};
    return errno == EAGAIN || errno == EINTR ? Transfer{} : Transfer{.end = describe(errno)};
}

std::size_t Socket::peek(std::span<Byte> buffer) const {
    // Peeking at a connection that has failed would take its error away from read().
    if (!has_unread_bytes()) return 0;
    const ssize_t size = ::recv(get(), buffer.data(), buffer.size(), MSG_PEEK);
    return size > 0 ? size : 0;
}

Delivery Socket::delivery() const {
    return delivery_of(get());
}

bool Socket::peer_has_closed() const {
    return has_closed(get());
}

bool Socket::was_reset() const {
    return ::send(get(), "", 0, 0) < 0 && errno != EAGAIN;
}

void Socket::discard_unsent_bytes() const {
    const linger discard{.l_onoff = 1, .l_linger = 0};
    ::setsockopt(get(), SOL_SOCKET, SO_LINGER, &discard, sizeof discard);
}

void set_socket_option(int socket, int level, int name, int value) {
    ::setsockopt(socket, level, name, &value, sizeof value);
}

int take_socket_error(int socket) {
    int error = 0;
    socklen_t size = sizeof error;
    ::getsockopt(socket, SOL_SOCKET, SO_ERROR, &error, &size);
    return error;
}

}  // namespace canfdcom
