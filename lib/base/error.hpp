#pragma once

#include <stdexcept>

// Exceptions end a run. Bad input that a run survives is a Fault instead.

namespace canfdcom {

/// Bad usage or settings: exit status 2. Each line of the text becomes one message.
struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A file, port or device failed: exit status 3.
struct IoError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Output was lost, so there is no use in going on with other inputs.
struct WriteError : IoError {
    using IoError::IoError;
};

/// The reader of our output has gone, as `head` does; the tool ends quietly.
struct OutputClosed : std::exception {};

}  // namespace canfdcom
