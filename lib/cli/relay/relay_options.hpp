#pragma once

#include "cli/command_line.hpp"
#include "relay/loop/relay.hpp"

// What canfdcom-bridge and canfdcom-emulate share.

namespace canfdcom {

/// PORT and BUS, --count, --linger, --realtime and the output format.
void declare_relay_options(Command& command, RelayOptions& options);

/// Throws UsageError.
void check_relay_options(const RelayOptions& options);

using MakeStation = std::function<std::unique_ptr<Station>(const Station::Surroundings&)>;

/// Opens both ends, runs a station between them, and prints the counters.
ExitStatus run_relay(RelayOptions options, const SerialLine& line, const MakeStation& make_station);

}  // namespace canfdcom
