#pragma once

#include "cli/command_line.hpp"
#include "relay/loop/relay.hpp"

// What canfdcom-bridge and canfdcom-emulate share.

namespace canfdcom {

/// RelayOptions as the command line gives them.
struct RelayArguments : RelayOptions {
    std::vector<std::string> bus_names;
    std::vector<std::string> watched_names;
    std::function<bool()> has_format;
};

/// PORT and BUS, --watch, --count, --linger, --realtime and the output format.
void declare_relay_options(Command& command, RelayArguments& options);

/// --capture, --log and --rotate.
void declare_recording_options(Command& command, RelayOptions& options);

/// Fills in the buses. Throws UsageError.
void settle_relay_options(RelayArguments& options);

using MakeSerialEnd = std::function<std::unique_ptr<SerialEnd>(const SerialEnd::Context&)>;

/// Opens both ends, runs a SerialEnd between them, and prints the counters.
ExitStatus run_relay(RelayOptions options, bool shows_statistics, const SerialLine& line,
                     const MakeSerialEnd& make_serial_end);

}  // namespace canfdcom
