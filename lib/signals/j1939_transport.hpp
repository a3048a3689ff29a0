#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/fault.hpp"
#include "base/time.hpp"
#include "can/frame.hpp"
#include "signals/j1939.hpp"

namespace canfdcom {

/// Joins the BAM and RTS/CTS transfers of J1939-21 on one bus. It only listens.
class J1939Transport {
public:
    static constexpr std::size_t most_transfers = 256;  // at one time

    using OnFault = std::function<void(FaultKind kind, const std::string& reason)>;

    struct Joined {
        J1939Id id;
        ByteView data;  // valid until the next frame
    };

    explicit J1939Transport(OnFault on_fault) : on_fault_(std::move(on_fault)) {}

    /// Takes every frame of the bus, and returns the message that this one completes.
    std::optional<Joined> take(const Frame& frame, std::optional<Timestamp> time);

    /// Reports the transfers that are still open.
    void finish();

private:
    /// The latest transfer from one address to another.
    struct Transfer {
        enum class State {
            idle,
            open,
            stalled,  // a packet is missing, and the receiver may still ask for it
            ignored,  // whatever else comes of it has been reported, or is known
        };

        J1939Id id;
        State state = State::idle;
        std::size_t size = 0;
        unsigned next = 1;  // the number of the packet that is due
        std::optional<Timestamp> expiry{};
        Bytes data{};

        bool is_unfinished() const { return state == State::open || state == State::stalled; }
        unsigned packets() const { return static_cast<unsigned>((size + 6) / 7); }
    };

    Transfer* find(Byte source, Byte destination);
    Transfer* find_or_add(const J1939Id& id);
    void on_control(const J1939Id& id, ByteView data);
    void on_announcement(const J1939Id& id, ByteView data);
    void on_clear_to_send(Transfer& transfer, unsigned count, unsigned first);
    std::optional<Joined> on_packet(const J1939Id& id, ByteView data);
    void keep_alive(Transfer& transfer);
    void expire();
    void give_up(Transfer& transfer, FaultKind kind, std::string_view why);

    OnFault on_fault_;
    std::vector<Transfer> transfers_;
    std::optional<Timestamp> now_;
    Timestamp next_expiry_ = Timestamp::max();
};

}  // namespace canfdcom
