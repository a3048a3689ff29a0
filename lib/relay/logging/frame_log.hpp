#pragma once

#include "logs/frame_writer.hpp"
#include "relay/logging/rotating_file.hpp"

namespace canfdcom {

/// `.log, .asc or .csv`
std::string list_log_endings();

/// A file of --log. Frames reach the system in the turn in which they came, so killing the program
/// loses none.
class FrameLog final : public Endpoint, public FrameSink {
public:
    /// Throws UsageError if the ending names no format, or if a file would be replaced.
    static void check(const std::string& path, const std::optional<Rotation>& rotation);

    FrameLog(const std::string& path, const std::optional<Rotation>& rotation,
             const std::string& interface_name, const EventLoop& loop);

    void on_frame(const FrameEvent& event) override;
    void flush() override { file_.flush(); }
    void close() override;

private:
    void begin_file();

    WriterOptions options_;
    RotatingFile file_;
    std::unique_ptr<FrameSink> writer_;
};

}  // namespace canfdcom
