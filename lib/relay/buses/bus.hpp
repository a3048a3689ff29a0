#pragma once

#include <memory>

#include "logs/frame_writer.hpp"
#include "logs/log_options.hpp"
#include "relay/buses/queued_node.hpp"
#include "relay/loop/hub.hpp"

namespace canfdcom {

/// A BUS argument, taken apart.
struct BusAddress {
    enum class Kind { standard, socketcan, slcan, gvret, candump };

    Kind kind = Kind::standard;
    std::string text = "-";  // as it was given
    PortAddress port{};      // of the last three kinds
    bool only_watches = false;
};

/// Throws UsageError.
BusAddress parse_bus_address(const std::string& text);

inline constexpr const char* bus_help =
    "- for candump lines on stdin and stdout (default),\n"
    "a SocketCAN interface, slcan:PORT to act as an SLCAN adapter,\n"
    "gvret:PORT for SavvyCAN, or candump:PORT for log lines";

/// The flags of the bus `-`. The name of the interface also counts for candump:PORT.
struct BusOptions {
    WriterOptions writer;
    bool realtime = false;
    bool reads_input = true;
    bool prints_frames = true;
    LogOptions log;
    std::string output = "-";  // in place of stdout
};

/// Where frames come from and go to. It is one Node, or has one for each client.
class Bus : public Endpoint {
public:
    virtual std::string description() const = 0;
};

/// The bus `-`, whose two ends can also end the run.
class StandardBus : public Bus, public QueuedNode {
public:
    using QueuedNode::QueuedNode;

    /// Whether all of stdin has been handed over.
    virtual bool has_ended() const = 0;

    /// Whether a file or a replay has frames that are still to be sent.
    virtual bool has_frames_ahead() const = 0;

    /// Writes a line that is no frame of the hub's.
    virtual void print(std::string_view line) = 0;

    /// Whether anything waits for stdout, even if it is no frame.
    virtual bool has_output() const = 0;

    /// True once, when the reader of stdout has gone.
    virtual bool take_loss_of_reader() = 0;
};

/// Throws UsageError or IoError. The kind `standard` gives a StandardBus.
std::unique_ptr<Bus> open_bus(const BusAddress& address, const BusOptions& options, Hub& hub);

// What open_bus() chooses from.
std::unique_ptr<Bus> open_standard_bus(const BusAddress& address, const BusOptions& options,
                                       Hub& hub);
std::unique_ptr<Bus> open_socketcan_bus(const BusAddress& address, Hub& hub);
std::unique_ptr<Bus> open_client_bus(const BusAddress& address, const BusOptions& options,
                                     Hub& hub);

}  // namespace canfdcom
