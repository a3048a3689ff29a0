#pragma once

#include <array>
#include <memory>

#include "relay/buses/bus.hpp"

namespace canfdcom {

class Client;

/// How we talk to one client, from its arrival until it goes.
class Protocol {
public:
    explicit Protocol(Client& client) : client_(client) {}
    Protocol(const Protocol&) = delete;
    Protocol& operator=(const Protocol&) = delete;
    virtual ~Protocol() = default;

    /// Bytes from the client. It may throw UsageError, and then gets no more.
    virtual void feed(ByteView bytes) = 0;

    /// Whether it has kept bytes until the client may transmit again, and resume() is called.
    virtual bool is_waiting() const { return false; }
    virtual void resume() {}

    /// The run ends: counts the frames among those bytes.
    virtual void drop_unread() {}

    /// Called each second in which the client's bytes were left unread.
    virtual void on_held_up() {}

    /// The client has gone. What it began and did not finish is never sent.
    virtual void finish() = 0;

    /// Queues a frame from the bus.
    virtual void write(const FrameEvent& event) = 0;

    /// Whether a client that just goes has given up the frames that wait for it.
    virtual bool may_leave_unannounced() const { return true; }

protected:
    Client& client_;
};

std::unique_ptr<Protocol> make_slcan_protocol(Client& client);
std::unique_ptr<Protocol> make_gvret_protocol(Client& client);
std::unique_ptr<Protocol> make_candump_protocol(Client& client);

struct ProtocolKind {
    BusAddress::Kind bus;
    std::string_view prefix;
    std::string_view name;
    std::unique_ptr<Protocol> (*make)(Client&);
    bool client_speaks_first;
};

inline constexpr std::array<ProtocolKind, 3> protocol_kinds = {{
    {BusAddress::Kind::slcan, "slcan:", "SLCAN", make_slcan_protocol, true},
    {BusAddress::Kind::gvret, "gvret:", "GVRET", make_gvret_protocol, true},
    {BusAddress::Kind::candump, "candump:", "candump lines", make_candump_protocol, false},
}};

const ProtocolKind& protocol_of(BusAddress::Kind bus);

/// The protocol that a client's first bytes plainly belong to, if any.
const ProtocolKind* recognise_protocol(ByteView first);

}  // namespace canfdcom
