#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/bytes.hpp"
#include "base/output.hpp"
#include "base/time.hpp"
#include "io/wait.hpp"

namespace canfdcom {

/// A file or pipe, read in blocks. `-` is stdin.
class InputFile {
public:
    explicit InputFile(const std::string& path);
    InputFile(InputFile&&) noexcept;
    ~InputFile();

    /// The path, or `stdin`.
    const std::string& name() const { return name_; }

    /// Known for regular files only; anything else may be live.
    std::optional<std::uint64_t> size() const { return size_; }

    /// Whether read() would return within `timeout`. A stop signal ends the wait.
    bool ready(Duration timeout = {}) const;

    /// The next block, valid until the next call; empty at the end.
    ByteView read();

    /// As read(), but a stop signal also ends the input. See catch_stop_signals().
    ByteView read_until_stop();

    /// Fires when read() would return at once.
    Watch watch() const;

private:
    struct System;

    std::string name_;
    std::unique_ptr<System> system_;
    std::optional<std::uint64_t> size_;
    Bytes block_;
};

/// False only if nothing is there; any other trouble is left for opening it to report.
bool file_exists(const std::string& path);

/// None if nothing is there. It is 0 for what is no regular file.
std::optional<std::uint64_t> file_size(const std::string& path);

/// Whether writing to `output` would overwrite the regular file that `input` reads. `-` is stdin
/// or stdout.
bool is_same_file(const std::string& input, const std::string& output);

/// `path`, as the file at `beside` would mean it: relative to that file's folder.
std::string path_beside(const std::string& beside, const std::string& path);

/// The whole of a small file. One of more than `limit` bytes is a UsageError.
Bytes read_file(const std::string& path, std::size_t limit);

/// Blocking, buffered output. A failed write throws WriteError, and a closed pipe OutputClosed.
class OutputFile final : public Output {
public:
    /// Stdout.
    OutputFile();
    /// A file, a FIFO or a named pipe.
    explicit OutputFile(const std::string& path);
    ~OutputFile() override;

    /// Fires when nobody reads the pipe any more, although nothing is written.
    Watch reader_gone() const;

    /// Replaces the first bytes of a file that was opened by its name. A pipe stays as it is.
    void overwrite_start(std::string_view bytes);

private:
    struct System;

    void deliver(std::string_view block) override;

    std::string name_;
    std::unique_ptr<System> system_;
};

/// Writes to stdout at once, failing as OutputFile does.
void print(std::string_view text);

}  // namespace canfdcom
