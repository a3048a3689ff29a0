#include "io/port.hpp"

#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "io/clock.hpp"
#include "io/ports/port_kinds.hpp"
#include "io/posix/descriptor.hpp"

namespace canfdcom {

namespace {

bool has_failed(std::ptrdiff_t result) {
    return result == 0 || (result < 0 && errno != EAGAIN && errno != EINTR);
}

}  // namespace

std::size_t Port::read(std::span<Byte> buffer) {
    if (!connected()) return 0;
    const ssize_t size = ::read(stream_, buffer.data(), buffer.size());
    if (has_failed(size)) lose_peer(describe_failure(size));
    return std::max<ssize_t>(size, 0);
}

std::size_t Port::write(ByteView bytes) {
    if (!connected() || bytes.empty()) return 0;
    const ssize_t size = ::write(stream_, bytes.data(), bytes.size());
    if (has_failed(size)) {
        loss_ = describe_failure(size);
        // What the peer said before it went still counts, and reading it finds the end too.
        if (unread_bytes(stream_) == 0) lose_peer(loss_);
    }
    return std::max<ssize_t>(size, 0);
}

std::string Port::describe_failure(std::ptrdiff_t result) const {
    if (result < 0 && errno != EIO && errno != EPIPE) return std::strerror(errno);
    return medium() == Medium::uart ? "the device is gone" : "the other end closed";
}

void Port::lose_peer(std::string reason) {
    loss_ = std::move(reason);
    stream_ = -1;
    stop_trying();
    hang_up();
}

void Port::try_again_in(Duration delay) {
    next_try_ = now() + delay;
}

std::size_t unread_bytes(int descriptor) {
    int count = 0;
    return ::ioctl(descriptor, FIONREAD, &count) == 0 ? count : 0;
}

void make_raw(int terminal, const std::string& name) {
    termios mode{};
    if (::tcgetattr(terminal, &mode) != 0) throw_system_error(name, "cannot read its settings");
    ::cfmakeraw(&mode);
    mode.c_iflag &= ~(IXOFF | IXANY);
    mode.c_cflag |= CLOCAL | CREAD;
    if (::tcsetattr(terminal, TCSANOW, &mode) != 0) throw_system_error(name, "cannot set up");
}

std::unique_ptr<Port> open_port(const PortAddress& address, const SerialLine& line) {
    catch_stop_signals();
    switch (address.kind) {
        case PortAddress::Kind::tcp: return connect_tcp_port(address);
        case PortAddress::Kind::listen: return listen_on_tcp_port(address);
        case PortAddress::Kind::pty: return make_pty_port(address, line);
        default: return open_device_port(address.path, line);
    }
}

}  // namespace canfdcom
