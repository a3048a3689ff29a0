#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "base/output.hpp"
#include "io/append_file.hpp"
#include "relay/loop/event_loop.hpp"

namespace canfdcom {

/// When a new file begins. One of the two is set.
struct Rotation {
    std::optional<std::uint64_t> size{};
    std::optional<Duration> period{};
};

/// `500kB`, `100MB`, `1GB`, or a TIME with its unit. Throws UsageError.
Rotation parse_rotation(std::string_view text);

/// `bus.log` becomes `bus-20260314-140100.log`.
std::string path_with_time(const std::string& path, std::chrono::local_seconds time);

/// One file, or with a Rotation a row of them. Its owner says where a file may end, and writes
/// each file's header.
class RotatingFile final : public Output {
public:
    /// Without a rotation, a file that exists is emptied. Throws IoError.
    RotatingFile(std::string path, std::optional<Rotation> rotation, bool is_text,
                 const EventLoop& loop);

    bool is_due_to_rotate();
    void rotate();

    /// Whether another program, such as logrotate, has emptied the file. The system is asked only
    /// at the first call after each write.
    bool was_emptied();

    void overwrite_start(std::string_view bytes);

private:
    void open();
    std::size_t buffered() { return static_cast<std::size_t>(reserve(0) - block_start_); }
    void deliver(std::string_view block) override;

    const std::string path_;
    const std::optional<Rotation> rotation_;
    const bool is_text_;
    const EventLoop& loop_;
    const char* const block_start_ = reserve(0);

    std::optional<AppendFile> file_;
    std::uint64_t size_ = 0;
    bool is_size_checked_ = true;
    bool has_failed_ = false;
    std::chrono::local_seconds named_time_{};
    Instant period_end_;
};

}  // namespace canfdcom
