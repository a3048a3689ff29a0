#pragma once

#include "cli/command_line.hpp"
#include "relay/loop/relay.hpp"

// What canfdcom-bridge and canfdcom-emulate share.

namespace canfdcom {

/// PORT and BUS, --count, --linger, --realtime and the output format.
void declare_relay_options(Command& command, RelayOptions& options);

/// Throws UsageError.
void check_relay_options(const RelayOptions& options);

/// Runs the station and prints the counters. `to_bus` is the flow that goes from port to bus.
ExitStatus run_relay(Relay& relay, Station& station, Flow to_bus);

}  // namespace canfdcom
