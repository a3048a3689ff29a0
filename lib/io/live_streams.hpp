#pragma once

#include <memory>
#include <span>
#include <string>

#include "base/bytes.hpp"
#include "io/wait.hpp"

// Streams for a loop that has other things to attend to, and so must never block.

namespace canfdcom {

/// Stdin.
class LiveInput {
public:
    enum class State {
        open,
        ended,
        in_background,  // of a terminal, whose keys are for the shell
    };

    LiveInput();
    ~LiveInput();

    bool is_regular_file() const;
    State state() const { return state_; }

    /// Call read() only after this has fired.
    Watch watch() const;

    /// Returns how many bytes came. With none, ask for the state(). Throws IoError.
    std::size_t read(std::span<Byte> buffer);

private:
    struct System;

    std::unique_ptr<System> system_;
    State state_ = State::open;
};

class LiveOutput {
public:
    /// `-` is stdout. For a FIFO or a named pipe, this waits until it has a reader.
    explicit LiveOutput(const std::string& path = "-");
    ~LiveOutput();

    /// A pipe takes this much whole or not at all, so its reader never gets half a record.
    std::size_t largest_write() const;

    /// Returns how many bytes were taken. The next call must start with the others, as they may
    /// already be on their way. Throws OutputClosed or WriteError.
    std::size_t write(ByteView bytes);

    /// Fires when write() can go on, after it took less than it was given.
    Watch room() const;

    /// Fires when nobody reads the pipe any more, although nothing is written.
    Watch reader_gone() const;

private:
    struct System;

    std::unique_ptr<System> system_;
};

}  // namespace canfdcom
