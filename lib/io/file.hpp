#pragma once

#include <optional>
#include <string>

#include "base/bytes.hpp"
#include "base/output.hpp"
#include "base/time.hpp"
#include "io/posix/descriptor.hpp"

namespace canfdcom {

/// A file or pipe, read in blocks. `-` is stdin.
class InputFile {
public:
    explicit InputFile(const std::string& path);

    /// The path, or `stdin`.
    const std::string& name() const { return name_; }

    /// Known for regular files only; anything else may be live.
    std::optional<std::uint64_t> size() const { return size_; }

    /// Whether read() would return within `patience`.
    bool ready(Duration patience = {}) const;

    /// The next block, valid until the next call; empty at the end.
    ByteView read();

private:
    std::string name_;
    Descriptor descriptor_;
    std::optional<std::uint64_t> size_;
    Bytes block_;
};

/// The whole of a small file. One of more than `limit` bytes is a UsageError.
Bytes read_file(const std::string& path, std::size_t limit);

/// Blocking, buffered output. A failed write throws WriteError, and a closed pipe OutputClosed.
class OutputFile final : public Output {
public:
    /// Stdout.
    OutputFile();
    explicit OutputFile(const std::string& path);

private:
    void deliver(std::string_view block) override;

    std::string name_;
    Descriptor descriptor_;
};

/// Writes to stdout at once, failing as OutputFile does.
void print(std::string_view text);

}  // namespace canfdcom
