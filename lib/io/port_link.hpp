#pragma once

#include "base/link.hpp"
#include "io/port.hpp"

namespace canfdcom {

/// A Link over any form of PORT. Losing the peer is an IoError, and a stop signal Interrupted. On
/// `pty:` and `listen://`, reading and writing wait for the first peer.
class PortLink final : public Link {
public:
    /// Throws UsageError if `port` is malformed.
    PortLink(const std::string& port, const SerialLine& line);

    std::string name() const override { return port_->name(); }
    void write(ByteView bytes) override;
    Bytes read(Duration timeout) override;
    Instant now() const override;
    void set_serial_line(const SerialLine& line) override { port_->set_serial_line(line); }

private:
    bool await_stream(Watch watch, Instant deadline);
    bool await_peer(Instant deadline);
    void check_peer() const;

    std::unique_ptr<Port> port_;
    Bytes buffer_;
};

}  // namespace canfdcom
