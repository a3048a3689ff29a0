#pragma once

#include <memory>

#include "io/port_address.hpp"
#include "io/wait.hpp"
#include "logs/frame_writer.hpp"
#include "logs/log_options.hpp"
#include "relay/serial/send_queue.hpp"
#include "relay/slcan_adapter.hpp"
#include "relay/tally.hpp"

namespace canfdcom {

/// Where frames come from and go to: the standard streams, SocketCAN or an SLCAN client. It
/// queues the frames that it is given.
class Bus : public FrameSink {
public:
    class Client : public CanController, public FrameSink {
    public:
        /// The reader of the frames has gone.
        virtual void on_reader_gone() = 0;
    };

    /// What the frames from this bus can wait for.
    enum class Waits {
        none,
        for_room,  // in a queue; they must not be sent late
        for_link,  // a regular file
    };

    using Watches = std::span<Watch, 3>;

    Bus(Client& client, Tally& tally) : client_(client), tally_(tally) {}
    Bus(const Bus&) = delete;
    Bus& operator=(const Bus&) = delete;

    virtual std::string name() const = 0;
    virtual Waits waits() const = 0;

    /// Fills in what to wait for, and returns until when. Frames come only while `reading`.
    virtual Deadline prepare(Watches watches, bool reading) = 0;
    virtual void serve(Watches watches, Instant now) = 0;

    /// Writes as much of the queue as it can without blocking.
    virtual void flush() = 0;

    SendQueue& queue() { return queue_; }

protected:
    Client& client_;
    Tally& tally_;
    SendQueue queue_;
};

/// A BUS argument with its flags.
struct BusOptions {
    std::string name = "-";
    WriterOptions writer;
    bool realtime = false;
    bool reads_input = true;
    LogOptions log;            // for stdin
    std::string output = "-";  // in place of stdout
};

inline constexpr const char* bus_help =
    "- for candump lines on stdin and stdout (default),\n"
    "a SocketCAN interface, or slcan:PORT to act as an SLCAN adapter";

/// Throws UsageError or IoError.
std::unique_ptr<Bus> open_bus(const BusOptions& options, Bus::Client& client, Tally& tally);

// What open_bus() chooses from.
std::unique_ptr<Bus> open_stdio_bus(const BusOptions& options, Bus::Client& client, Tally& tally);
std::unique_ptr<Bus> open_slcan_bus(const PortAddress& address, Bus::Client& client, Tally& tally);
std::unique_ptr<Bus> open_socketcan_bus(const std::string& name, Bus::Client& client, Tally& tally);

}  // namespace canfdcom
