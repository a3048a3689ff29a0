// The bus that is a SocketCAN interface.

#include "base/format.hpp"
#include "io/can_socket.hpp"
#include "relay/buses/bus.hpp"

namespace canfdcom {
namespace {

class SocketCanBus final : public Bus, QueuedNode {
public:
    SocketCanBus(const BusAddress& address, Hub& hub)
        : QueuedNode(hub, {address.text, Waiting::never, address.only_watches}),
          socket_(open_can_socket(name())) {
        set_active(true, true);
    }

    std::string description() const override { return name(); }

    void prepare(EventLoop& loop) override {
        loop.watch(input_, loop.is_draining() ? Watch{} : socket_->watch());
        if (!outbox_.empty()) loop.wake_at(next_try_);
    }

    void serve(Instant /*now*/) override {
        constexpr int most_at_once = 64;  // so that the others get their turn
        if (!input_.readable) return;
        for (int count = 0; count < most_at_once && receive();) ++count;
        input_tally().drop(Direction::sent, Drop::queue_full, socket_->take_drops());
    }

    void flush() override {
        using enum CanSocket::Sent;
        while (!outbox_.empty()) {
            const ByteView packed = outbox_.next(1);
            switch (socket_->send(packed)) {
                case frame: count_written(1); break;
                case no_room: next_try_ = hub().loop().environment().now() + 1ms; return;
                case interface_down: losses().drop(Direction::received, Drop::link_down); break;
                case fd_refused:
                    losses().fault(
                        Direction::received, FaultKind::not_carried,
                        fmt::format("{} takes no CAN FD frames; raise its MTU to 72", name()));
                    break;
            }
            outbox_.consume(packed.size());
        }
    }

    void close() override { count_what_is_left(); }

private:
    void write(const FrameEvent& event) override { outbox_.push(socket_->pack(event.frame), true); }

    /// Returns whether there may be more.
    bool receive() {
        Frame frame;
        const CanSocket::Received received = socket_->receive(frame);
        if (received == CanSocket::Received::frame) {
            transmit(frame);
        } else if (received == CanSocket::Received::interface_down) {
            input_tally().say(name() + ": the interface went down; waiting for it");
        }
        return received == CanSocket::Received::frame;
    }

    std::unique_ptr<CanSocket> socket_;
    Watch input_;
    Instant next_try_;
};

}  // namespace

std::unique_ptr<Bus> open_socketcan_bus(const BusAddress& address, Hub& hub) {
    return std::make_unique<SocketCanBus>(address, hub);
}

}  // namespace canfdcom
