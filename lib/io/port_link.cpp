#include "io/port_link.hpp"

#include "base/format.hpp"
#include "io/clock.hpp"

namespace canfdcom {

PortLink::PortLink(const std::string& port, const SerialLine& line)
    : port_(open_port(parse_port_address(port), line)), buffer_(port_->largest_read()) {}

Instant PortLink::now() const {
    return canfdcom::now();
}

void PortLink::write(ByteView bytes) {
    // Longer than a driver's buffer takes to empty at the lowest baud.
    constexpr auto timeout = 90s;
    // What fits at once leaves even after a stop signal, so that a protocol can still cancel.
    bytes = bytes.subspan(port_->write(bytes));
    while (!bytes.empty()) {
        const Instant deadline = now() + timeout;
        if (!await_stream({.write = true}, deadline)) {
            throw IoError(fmt::format("{}: cannot write: the port accepted no data for {} s",
                                      name(), timeout.count()));
        }
        bytes = bytes.subspan(port_->write(bytes));
        check_peer();
    }
    port_->drain();
}

Bytes PortLink::read(Duration timeout) {
    const Instant deadline = now() + timeout;
    while (await_stream({.read = true}, deadline)) {
        const std::size_t size = port_->read(buffer_);
        check_peer();
        if (size > 0) return {buffer_.data(), buffer_.data() + size};
    }
    return {};
}

bool PortLink::await_stream(Watch watch, Instant deadline) {
    while (await_peer(deadline)) {
        watch.source = port_->stream();
        if (watch.source != nullptr) return wait_or_stop(watch, deadline);
        // The port has paused for a moment.
        wait_or_stop({}, port_->next_try());
        port_->attend();
    }
    return false;
}

bool PortLink::await_peer(Instant deadline) {
    check_peer();
    while (!port_->connected() && wait_or_stop(port_->door(), deadline)) port_->attend();
    return port_->connected();
}

void PortLink::check_peer() const {
    if (!port_->loss().empty()) {
        throw IoError(fmt::format("{}: link lost: {}", name(), port_->loss()));
    }
}

}  // namespace canfdcom
