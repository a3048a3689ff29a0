#pragma once

#include "cli/command_line.hpp"
#include "relay/loop/relay.hpp"

// What canfdcom-bridge and canfdcom-emulate share.

namespace canfdcom {

/// PORT and BUS, --count, --linger, --realtime and the output format.
void declare_relay_options(Command& command, RelayOptions& options);

/// Throws UsageError.
void check_relay_options(const RelayOptions& options);

using MakeSerialEnd = std::function<std::unique_ptr<SerialEnd>(const SerialEnd::Context&)>;

/// Opens both ends, runs a SerialEnd between them, and prints the counters.
ExitStatus run_relay(RelayOptions options, bool shows_statistics, const SerialLine& line,
                     const MakeSerialEnd& make_serial_end);

}  // namespace canfdcom
