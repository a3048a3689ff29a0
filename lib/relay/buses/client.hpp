#pragma once

#include "relay/buses/protocol.hpp"
#include "relay/buses/queued_node.hpp"
#include "relay/loop/channel.hpp"
#include "relay/slcan_adapter.hpp"

namespace canfdcom {

/// The program at one port of a bus such as slcan:PORT. Each peer gets a new Protocol.
class Client final : public Endpoint, public QueuedNode, public CanController, Channel::Listener {
public:
    Client(std::unique_ptr<Port> port, const BusAddress& address, const BusOptions& options,
           Hub& hub);

    bool connected() const { return channel_.connected(); }

    /// Reads what has arrived by now, which shows whether the peer is still there.
    void catch_up();

    void prepare(EventLoop& loop) override;
    void serve(Instant now) override;
    void flush() override;
    void close() override;

    // For the protocol.

    const BusOptions& options() const { return options_; }

    /// A client that never reads must not make the queue grow, so replies may be dropped.
    void reply(ByteView bytes);
    void reply_urgently(ByteView bytes);

    bool request_bitrate(std::uint32_t rate) override;
    bool request_data_bitrate(std::uint32_t rate) override;
    void request_silence(bool silent) override;

private:
    bool wants_bytes() const;
    void check_first_bytes(ByteView bytes);
    void warn(std::string_view text);

    void write(const FrameEvent& event) override;

    void on_connected() override;
    void on_disconnected() override;
    void on_read(ByteView bytes, bool has_line_error) override;
    void on_written(ByteView bytes) override;

    const ProtocolKind& kind_;
    const BusOptions& options_;
    Channel channel_;
    std::unique_ptr<Protocol> protocol_;  // while there is a peer
    bool has_spoken_ = false;
    bool is_ignored_ = false;  // since it sent what cannot be read at all
    Deadline first_word_due_;
    Deadline held_up_until_;
};

}  // namespace canfdcom
