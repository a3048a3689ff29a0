#pragma once

#include "io/port.hpp"

namespace canfdcom {

/// Writes the last bytes of a run. They may reset the adapter's controller, so this first waits,
/// for at most a second, until the frames before them have reached the bus. Returns whether they
/// left.
bool send_closing_command(Port& port, ByteView closing_command, Instant busy_until);

}  // namespace canfdcom
