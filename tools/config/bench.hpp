#pragma once

#include "io/file.hpp"
#include "io/port_link.hpp"

// The person who connects one unit after another to one port.

namespace canfdcom::config {

class Operator {
public:
    enum class Answer { connected, is_new, skip, quit };

    /// Asks at the terminal. `is_new` is offered only with `may_insist`. Throws Interrupted.
    Answer ask_for(std::string_view unit, bool may_insist = false);

private:
    std::optional<InputFile> terminal_;
};

/// Waits until the port can be opened, as a USB port goes away with its unit. Throws Interrupted.
std::unique_ptr<PortLink> await_port(const std::string& port, const SerialLine& line);

}  // namespace canfdcom::config
