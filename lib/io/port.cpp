#include "io/port.hpp"

#include <cmath>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "io/ports/port_kinds.hpp"
#include "io/ports/stream.hpp"

namespace canfdcom {

const Waitable* Port::stream() const {
    return connected() && !is_paused_ ? stream_->waitable() : nullptr;
}

std::size_t Port::read(std::span<Byte> buffer) {
    if (!connected()) return 0;
    const Transfer transfer = stream_->read(buffer);
    if (transfer.end) lose_peer(describe_end(*transfer.end));
    return transfer.size;
}

std::size_t Port::write(ByteView bytes) {
    if (!connected() || bytes.empty()) return 0;
    const Transfer transfer = stream_->write(bytes);
    if (transfer.end) {
        loss_ = describe_end(*transfer.end);
        is_ending_ = true;
        // What the peer said before it went still counts, and reading it finds the end too.
        if (!stream_->has_unread_bytes()) lose_peer(loss_);
    }
    return transfer.size;
}

std::string Port::describe_end(const std::string& reason) const {
    if (!reason.empty()) return reason;
    return medium() == Medium::uart ? "the device is gone" : "the other end closed";
}

void Port::lose_peer(std::string reason) {
    loss_ = std::move(reason);
    stream_ = nullptr;
    is_paused_ = is_ending_ = false;
    stop_trying();
    hang_up();
}

void Port::try_again_in(Duration delay) {
    next_try_ = now() + delay;
}

void throw_not_serial(const std::string& path) {
    throw IoError(path + ": not a serial port; to read a capture file, use canfdcom-decode");
}

void check_serial_line(const std::string& name, const SerialLine& wanted, SerialLine actual) {
    // Drivers report the baud rate that their divider gives, and a UART tolerates a little error.
    const double error = std::abs(static_cast<double>(actual.baud) / wanted.baud - 1);
    if (error <= 0.025) actual.baud = wanted.baud;
    if (actual == wanted) return;
    throw IoError(fmt::format(
        "{}: the driver cannot do {} and stays at {}; use another setting or another adapter", name,
        to_string(wanted), to_string(actual)));
}

std::unique_ptr<Port> open_port(const PortAddress& address, const SerialLine& line) {
    catch_stop_signals();
    switch (address.kind) {
        case PortAddress::Kind::tcp: return connect_tcp_port(address);
        case PortAddress::Kind::listen: return listen_on_tcp_port(address);
        case PortAddress::Kind::udp: return open_udp_port(address);
        case PortAddress::Kind::pty: return make_pty_port(address, line);
        default: return open_device_port(address.path, line);
    }
}

}  // namespace canfdcom
