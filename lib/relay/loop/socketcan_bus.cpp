// The bus that is a SocketCAN interface.

#include <utility>

#include "base/format.hpp"
#include "io/can_socket.hpp"
#include "io/clock.hpp"
#include "relay/loop/bus.hpp"

namespace canfdcom {
namespace {

class SocketCanBus final : public Bus {
public:
    SocketCanBus(std::string name, Client& client, Tally& tally)
        : Bus(client, tally), name_(std::move(name)), socket_(open_can_socket(name_)) {}

    std::string name() const override { return name_; }
    Waits waits() const override { return Waits::none; }

    Deadline prepare(Watches watches, bool reading) override {
        watches[0] = reading ? socket_->watch() : Watch{};
        watches[1] = {};
        return queue_.empty() ? Deadline{} : next_try_;
    }

    void serve(Watches watches, Instant /*now*/) override {
        constexpr int most_at_once = 64;  // so that the port gets its turn
        if (!watches[0].readable) return;
        for (int count = 0; count < most_at_once && receive();) ++count;
        tally_.drop(Direction::sent, Drop::queue_full, socket_->take_drops());
    }

    void on_frame(const FrameEvent& event) override { queue_.push(socket_->pack(event.frame), 1); }

    void flush() override {
        using enum CanSocket::Sent;
        while (!queue_.empty()) {
            const ByteView packed = queue_.due({}, 1);
            switch (socket_->send(packed)) {
                case frame: tally_.pass(Direction::received, 1); break;
                case no_room: next_try_ = now() + 1ms; return;
                case interface_down: tally_.drop(Direction::received, Drop::link_down); break;
                case fd_refused:
                    tally_.fault(
                        Direction::received, FaultKind::not_carried,
                        fmt::format("{} takes no CAN FD frames; raise its MTU to 72", name_));
                    break;
            }
            queue_.consume(packed.size(), {});
        }
    }

private:
    /// Returns whether there may be more.
    bool receive() {
        FrameEvent event;
        const CanSocket::Received received = socket_->receive(event.frame);
        if (received == CanSocket::Received::frame) {
            client_.on_frame(event);
        } else if (received == CanSocket::Received::interface_down) {
            tally_.say(name_ + ": the interface went down; waiting for it");
        }
        return received == CanSocket::Received::frame;
    }

    std::string name_;
    std::unique_ptr<CanSocket> socket_;
    Instant next_try_;
};

}  // namespace

std::unique_ptr<Bus> open_socketcan_bus(const std::string& name, Bus::Client& client,
                                        Tally& tally) {
    return std::make_unique<SocketCanBus>(name, client, tally);
}

}  // namespace canfdcom
