#pragma once

#include <vector>

#include "relay/loop/node.hpp"
#include "relay/loop/port_endpoint.hpp"

namespace canfdcom {

/// Makes one CAN bus of the converter and the nodes. A frame reaches everyone but its sender.
class Hub final : public PortEndpoint::Listener {
public:
    /// Chooses the received frames that are passed on.
    class Filter {
    public:
        virtual ~Filter() = default;

        /// If not, frames are no longer passed on, and not counted either.
        virtual bool wants_more() const = 0;
        virtual bool takes(const Frame& frame) = 0;

        /// Whether the nodes are to get nothing else, not even each other's frames.
        virtual bool is_selective() const = 0;
    };

    Hub(EventLoop& loop, Tally& tally) : loop_(loop), tally_(tally) {}

    /// Before the first turn of the loop.
    void connect(PortEndpoint& port);
    void set_filter(Filter& filter) { filter_ = &filter; }

    /// A log gets every frame, and counts as a reader. A monitor gets those that pass the filter.
    void add_log(FrameSink& log);
    void set_monitors(FanOut monitors) { monitors_ = std::move(monitors); }

    EventLoop& loop() const { return loop_; }
    Tally& tally() const { return tally_; }
    PortEndpoint& port() const { return *port_; }

    /// Whether several nodes transmit, and so take turns.
    bool is_contended() const { return transmitters_ > 1; }

    /// How many frames the nodes have yet to write.
    std::size_t backlog() const;

    /// Whether a loss was counted under a reader's own name, and reported.
    bool has_reader_lost_frames() const { return has_reader_lost_frames_; }

    // A client may change the adapter only while nobody else uses the bus. The first two return
    // whether the rate now holds, as far as anyone knows.
    bool request_bitrate(const Node& client, std::uint32_t rate);
    bool request_data_bitrate(std::uint32_t rate) const;
    void request_silence(const Node& client, bool silent);

    void on_received(const Frame& frame) override;
    bool has_room() const override;
    bool wants_sent(SenderId sender) const override;
    void on_sent(const Frame& frame, SenderId sender) override;

private:
    friend class Node;

    static constexpr SenderId command_line = 1;

    SenderId join(Node& node);
    void leave(Node& node);
    void count_nodes();
    void begin_sharing();
    bool is_alone(const Node& client) const;
    const FrameEvent& event_of(const Frame& frame, Direction direction);
    void end_needless_silence();

    EventLoop& loop_;
    Tally& tally_;
    PortEndpoint* port_ = nullptr;
    Filter* filter_ = nullptr;

    std::vector<Node*> nodes_;
    std::vector<Node*> readers_;
    FanOut logs_;
    FanOut monitors_;
    FrameEvent event_;  // reused, as clearing one costs more than passing it on
    std::size_t transmitters_ = 0;
    SenderId last_id_ = command_line;
    const Node* named_in_messages_ = nullptr;

    /// With one reader, a frame counts as passed once it is written. After there have been several,
    /// it counts at once, and each reader has its own counters.
    bool is_shared_ = false;
    bool has_reader_lost_frames_ = false;

    bool has_explained_refusal_ = false;
    bool is_silenced_ = false;        // by a client
    const Node* silencer_ = nullptr;  // unless it has gone
};

}  // namespace canfdcom
