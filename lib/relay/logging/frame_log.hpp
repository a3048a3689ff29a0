#pragma once

#include "logs/frame_writer.hpp"
#include "relay/logging/rotating_file.hpp"

namespace canfdcom {

/// `.log, .asc or .csv`
std::string list_log_endings();

/// A file of --log. Frames reach the system in the turn in which they came, so killing the program
/// loses none. Only BLF, which packs them, holds them for up to half a second.
class FrameLog final : public Endpoint, public FrameSink {
public:
    /// Throws UsageError if the ending names no format, or if a file would be replaced.
    static void check(const std::string& path, const std::optional<Rotation>& rotation);

    FrameLog(const std::string& path, const std::optional<Rotation>& rotation,
             const WriterOptions& writer, const EventLoop& loop);

    void on_frame(const FrameEvent& event) override;
    void prepare(EventLoop& loop) override { loop.wake_at(packing_due_); }
    void flush() override;
    void close() override;

private:
    void begin_file();

    const EventLoop& loop_;
    WriterOptions options_;
    RotatingFile file_;
    std::unique_ptr<FrameSink> writer_;
    Deadline packing_due_;
};

}  // namespace canfdcom
