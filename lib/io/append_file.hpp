#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace canfdcom {

/// A file that is written for a long time. Each write goes to its end, wherever another program
/// has put that. It may also be a FIFO or a named pipe, and then waits for its reader.
class AppendFile {
public:
    struct Result {
        std::size_t size = 0;
        std::string error{};  // `PATH: cannot write: why`
    };

    /// Empties a file that exists. Throws IoError.
    explicit AppendFile(const std::string& path);
    ~AppendFile();

    /// None unless it is a regular file.
    std::optional<std::uint64_t> size() const;

    /// Takes all the bytes, unless it fails.
    Result append(ByteView bytes);

    /// Replaces the first bytes, if it can.
    void overwrite_start(ByteView bytes);

    /// Removes the last bytes, if it can.
    void take_back(std::size_t count);

private:
    struct System;

    std::string path_;
    std::unique_ptr<System> system_;
};

}  // namespace canfdcom
