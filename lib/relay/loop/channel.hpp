#pragma once

#include "relay/loop/event_loop.hpp"
#include "relay/tally.hpp"

namespace canfdcom {

/// A port in the event loop. It reads and writes, and tells the user as peers come and go.
class Channel {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void on_connected() = 0;
        virtual void on_disconnected() = 0;
        virtual void on_read(ByteView bytes, bool has_line_error) = 0;
        virtual void on_written(ByteView bytes) = 0;
    };

    Channel(std::unique_ptr<Port> port, Listener& listener, Environment& environment, Tally& tally);

    Port& port() const { return *port_; }
    bool connected() const { return connected_; }
    bool can_write() const { return connected_ && !blocked_; }

    /// Whether the latest wait found nothing to read, although it looked.
    bool was_quiet() const { return is_reading_ && !stream_.readable; }

    void prepare(EventLoop& loop, bool reading);
    void serve(Instant now);

    /// Lets in a peer that has come since the last wait.
    void look_for_peer();

    /// Reads what has arrived by now, as long as `wants_more()`.
    template <typename Condition>
    void catch_up(const Condition& wants_more) {
        constexpr int most_reads = 64;  // a fast peer must not keep us here
        for (int reads = 0; reads < most_reads && connected_ && wants_more(); ++reads) {
            if (!environment_.glance_at({port_->stream(), true}).readable || !read()) break;
        }
    }

    /// Writes what `next(limit)` gives, until that is empty or the port takes no more.
    template <typename Next>
    void write(const Next& next) {
        while (can_write()) {
            const ByteView bytes = next(port_->largest_write());
            if (bytes.empty()) break;
            write_once(bytes);
        }
    }

private:
    bool read();
    void write_once(ByteView bytes);
    void follow_port();

    std::unique_ptr<Port> port_;
    Listener& listener_;
    Environment& environment_;
    Tally& tally_;
    Bytes buffer_;
    Watch stream_;
    Watch door_;
    bool connected_;
    bool is_reading_ = false;
    bool blocked_ = false;
};

}  // namespace canfdcom
