#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/command_line.hpp"

namespace canfdcom {

/// --channel, for a CanLogReader.
void declare_channel(Command& command, std::string& channel);

/// Calls `read` for each input, or for `-` if there is none. An input that cannot be read is
/// reported and does not stop the others; the result says whether there was none such.
bool for_each_input(const std::vector<std::string>& inputs,
                    const std::function<void(const std::string&)>& read);

}  // namespace canfdcom
