#pragma once

#include <stdexcept>
#include <vector>

#include "base/message.hpp"

// Exceptions end a run. Bad input that a run survives is a Fault instead.

namespace canfdcom {

/// what() has only the first message, without its advice.
struct Error : std::runtime_error {
    explicit Error(const Message& message)
        : runtime_error(message.to_string()), messages{message} {}
    Error(std::string text, Advice advice) : Error(Message(std::move(text), std::move(advice))) {}

    std::vector<Message> messages;
};

/// Bad usage or settings: exit status 2.
struct UsageError : Error {
    using Error::Error;
};

/// A file, port or device failed: exit status 3.
struct IoError : Error {
    using Error::Error;
};

/// Output was lost, so there is no use in going on with other inputs.
struct WriteError : IoError {
    using IoError::IoError;
};

/// The reader of our output has gone, as `head` does; the tool ends quietly.
struct OutputClosed : std::exception {};

}  // namespace canfdcom
