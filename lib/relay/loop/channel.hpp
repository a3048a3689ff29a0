#pragma once

#include "io/port.hpp"
#include "relay/serial/send_queue.hpp"
#include "relay/tally.hpp"

namespace canfdcom {

/// A port in the poll loop: it reads, writes a queue, and tells the user as peers come and go.
class Channel {
public:
    class Client {
    public:
        virtual ~Client() = default;
        virtual void on_connected() = 0;
        virtual void on_disconnected() = 0;
        virtual void on_read(ByteView bytes, bool has_line_error) = 0;
        virtual void on_written(ByteView /*bytes*/) {}
        virtual void on_record_begun(ByteView /*record*/, unsigned /*frames*/) {}
    };

    using Watches = std::span<Watch, 2>;

    /// The frames that it writes count as having passed in `direction`.
    Channel(std::unique_ptr<Port> port, Client& client, Tally& tally, Direction direction);

    Port& port() const { return *port_; }
    bool connected() const { return connected_; }

    /// Fills in what to wait for, and returns until when.
    Deadline prepare(Watches watches, bool reading, const SendQueue& queue) const;
    void serve(Watches watches, Instant now);

    /// Lets in a peer that has come since the last wait.
    void look_for_peer();

    /// Reads what has arrived by now.
    void catch_up();

    /// Writes what is due, as far as the port takes it.
    void write(SendQueue& queue);

    /// The frames that were written to the last peer have not arrived after all.
    void count_as_lost();

private:
    bool read();
    void follow_port();

    std::unique_ptr<Port> port_;
    Client& client_;
    Tally& tally_;
    Direction way_;
    bool connected_;
    std::uint64_t frames_written_ = 0;  // to this peer
    bool blocked_ = false;
    std::array<Byte, 4096> buffer_{};  // the most that a terminal returns at once
};

}  // namespace canfdcom
