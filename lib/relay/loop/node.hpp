#pragma once

#include <string>

#include "base/fifo.hpp"
#include "can/frame_event.hpp"
#include "relay/serial/send_queue.hpp"
#include "relay/tally.hpp"

namespace canfdcom {

class Hub;

/// One of those that share the converter: a client, the standard streams, an interface, --send.
class Node {
public:
    /// What the node's frames can wait for.
    enum class Waiting {
        never,
        for_room,  // in a queue; they must not be sent late
        for_link,  // a regular file
    };

    struct Traits {
        std::string name;
        Waiting waiting = Waiting::for_room;
        bool only_watches = false;
        bool is_command_line =
            false;  // stdin and --send are one sender, which stdout does not show
    };

    Node(Hub& hub, Traits traits);
    Node(const Node&) = delete;
    Node& operator=(const Node&) = delete;
    virtual ~Node();

    const std::string& name() const { return traits_.name; }
    bool only_watches() const { return traits_.only_watches; }
    bool is_file() const { return traits_.waiting == Waiting::for_link; }
    Hub& hub() const { return hub_; }

    // Receiving.

    /// A node gets frames, and takes turns with other senders, only after it has said so.
    void set_active(bool reads, bool transmits);

    virtual void deliver(const FrameEvent& /*event*/) {}

    /// How many delivered frames it has not written yet.
    virtual std::size_t backlog() const { return 0; }
    virtual bool is_congested() const { return false; }
    virtual bool is_full() const { return false; }

    /// Counts delivered frames that were written.
    void count_written(std::uint64_t frames);

    /// Where delivered frames that are lost are counted: under the node's name, if the bus is
    /// shared.
    Tally& losses();

    void name_losses(std::string name) {
        own_tally_.set_source(Direction::received, std::move(name));
    }

    /// Says what it has lost, if that was counted under its name.
    void report_losses();

    // Transmitting.

    /// Where the faults of its input are counted, with messages that name the node.
    Tally& input_tally();

    /// Whether there is room for a frame, and it is this node's turn.
    bool may_transmit();

    /// Whether all that it has transmitted has left the queue.
    bool has_all_left() const;

    /// From when a frame would leave without queueing behind its earlier ones; none if unknown yet.
    Deadline line_free_at();

    /// Hands the frame over at once. `line` names it in messages, or is 0.
    void transmit(const Frame& frame, std::uint64_t line = 0);

    /// Transmits the frame if it may, and otherwise holds it for transmit_held().
    void offer(const Frame& frame, std::uint64_t line = 0);
    std::size_t held() const { return held_.size(); }
    void transmit_held();
    void transmit_all_held();

    /// For the end of the run: counts the frames that are held.
    void drop_held();

private:
    friend class Hub;

    struct Held {
        Frame frame;
        std::uint64_t line;
    };

    Hub& hub_;
    const Traits traits_;
    const SenderId id_;
    bool reads_ = false;
    bool transmits_ = false;
    Tally own_tally_;

    Fifo<Held> held_;
    unsigned frames_in_turn_ = 0;
    std::uint64_t last_record_ = 0;  // its place among all the records for the port
};

}  // namespace canfdcom
