#pragma once

#include "capture/capture_writer.hpp"
#include "relay/logging/rotating_file.hpp"

namespace canfdcom {

/// The file of --capture. A new file begins between two records, so each can be decoded alone.
class PortCapture final : public Endpoint {
public:
    PortCapture(const std::string& path, const std::optional<Rotation>& rotation,
                const EventLoop& loop)
        : loop_(loop), file_(path, rotation, true, loop), writer_(std::in_place, file_) {}

    bool is_due_to_rotate() { return file_.is_due_to_rotate(); }

    void received(ByteView bytes);

    /// For a read while a new file is due. The last `undecided` bytes so far are no whole record.
    void received_at_rotation(ByteView bytes, std::size_t undecided);

    void sent(ByteView bytes, bool is_between_records);
    void link_lost() { writer().link_lost(); }

    void flush() override { file_.flush(); }
    void close() override { file_.flush(); }

private:
    CaptureWriter& writer();
    void rotate();

    const EventLoop& loop_;
    RotatingFile file_;
    std::optional<CaptureWriter> writer_;
    std::size_t bytes_overdue_ = 0;
};

}  // namespace canfdcom
