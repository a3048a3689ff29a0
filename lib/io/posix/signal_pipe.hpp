#pragma once

#include "io/posix/descriptor.hpp"

namespace canfdcom {

/// A signal's handler writes to this pipe, so that a signal just before a wait is not slept
/// through.
class SignalPipe {
public:
    /// Throws IoError.
    void open();

    const Descriptor& output() const { return output_; }

    /// Safe in a signal's handler.
    void notify() const;

    /// Whether there was a signal since the last call.
    bool take() const;

private:
    Descriptor output_;
    Descriptor input_;
};

}  // namespace canfdcom
