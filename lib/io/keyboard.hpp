#pragma once

#include <memory>
#include <string>

#include "io/wait.hpp"

namespace canfdcom {

/// The keys of the terminal that shows stdout. While this exists, they come one by one and are not
/// echoed. Ctrl-C still stops the program.
class Keyboard {
public:
    /// None if the keys are not ours, as in a background job.
    static std::unique_ptr<Keyboard> open();

    virtual ~Keyboard() = default;

    virtual Watch watch() const = 0;

    /// What was typed, as a VT100 sends it. Call it only after the watch has fired.
    virtual std::string read() = 0;
};

}  // namespace canfdcom
