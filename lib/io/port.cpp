#include "io/port.hpp"

#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "io/clock.hpp"
#include "io/descriptor.hpp"
#include "io/port_kinds.hpp"

namespace canfdcom {

std::size_t Port::read(std::span<Byte> buffer) {
    return connected() ? account(::read(stream_, buffer.data(), buffer.size())) : 0;
}

std::size_t Port::write(ByteView bytes) {
    if (!connected() || bytes.empty()) return 0;
    return account(::write(stream_, bytes.data(), bytes.size()));
}

std::size_t Port::account(std::ptrdiff_t result) {
    if (result > 0) return result;
    if (result < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
    const bool closed = result == 0 || errno == EIO || errno == EPIPE;
    loss_ = !closed                    ? std::strerror(errno)
            : medium() == Medium::uart ? "the device is gone"
                                       : "the other end closed";
    stream_ = -1;
    hang_up();
    return 0;
}

void Port::try_again_in(Duration delay) {
    next_try_ = now() + delay;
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
