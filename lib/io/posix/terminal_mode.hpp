#pragma once

#include <string>

#include "base/serial_line.hpp"

namespace canfdcom {

/// Makes a terminal pass all bytes unchanged, and a read of none mean a hang-up.
void make_raw(int terminal, const std::string& name);

/// Sets a real serial device up, without flow control, and reads the setting back. With parity,
/// what is read must pass through LineErrorMarks. Throws IoError.
void set_up_uart(int terminal, const SerialLine& line, const std::string& name);

}  // namespace canfdcom
