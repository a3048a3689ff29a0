#pragma once

#include "analysis/live/live_view.hpp"
#include "relay/buses/bus.hpp"
#include "relay/logging/frame_log.hpp"
#include "relay/loop/isotp_source.hpp"
#include "relay/loop/request_source.hpp"

namespace canfdcom {

struct RelayOptions {
    std::string port;
    std::vector<BusAddress> buses;
    BusOptions bus;
    SerialEndOptions serial_end;
    TaskOptions task;
    std::optional<IsotpOptions> isotp;  // it leaves to the task only the wait for the adapter
    std::string capture_path;
    std::vector<std::string> log_paths;
    std::optional<Rotation> rotation;
    bool warns_of_load = false;
    FanOut monitors;  // of the frames in both directions
    LiveView* view = nullptr;
};

/// A run of the bridge or the emulator: puts the endpoints into a loop, and decides when it ends.
class Relay {
public:
    /// Opens the buses, the port and the files.
    Relay(const RelayOptions& options, const SerialLine& line, Tally& tally,
          Environment& environment);

    SerialEnd::Context context() {
        return {port_->outlet(), tally_, port_->port().medium(), options_.serial_end};
    }

    /// For one more source or reader, before run().
    Hub& hub() { return hub_; }
    void add(Endpoint& endpoint) { loop_.add(endpoint); }

    /// Until a stop signal, or until the task ends. However it ends, all frames are then counted.
    void run(SerialEnd& serial_end);

    const Task& task() const { return task_; }
    bool has_isotp_failed() const { return isotp_ && isotp_->has_failed(); }

private:
    void open_files();
    void print_message(const FrameEvent& event, ByteView data);
    void announce();
    bool goes_on();
    Deadline watch_for_all_sent();
    void drain();

    const RelayOptions& options_;
    Tally& tally_;
    EventLoop loop_;
    Hub hub_{loop_, tally_};
    Task task_{options_.task};
    RequestSource requests_{task_, options_.task, hub_};

    std::vector<std::unique_ptr<Bus>> buses_;
    StandardBus* standard_bus_ = nullptr;
    std::optional<PortEndpoint> port_;
    std::optional<IsotpSource> isotp_;
    std::optional<PortCapture> capture_;
    std::vector<std::unique_ptr<Endpoint>> others_;  // logs and the view
};

}  // namespace canfdcom
