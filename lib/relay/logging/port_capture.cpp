#include "relay/logging/port_capture.hpp"

namespace canfdcom {

CaptureWriter& PortCapture::writer() {
    return file_.was_emptied() || !writer_ ? writer_.emplace(file_) : *writer_;
}

void PortCapture::rotate() {
    file_.rotate();
    writer_.emplace(file_);
    bytes_overdue_ = 0;
}

void PortCapture::received(ByteView bytes) {
    if (!bytes.empty()) writer().received(bytes, loop_.wall_time());
}

void PortCapture::received_at_rotation(ByteView bytes, std::size_t undecided) {
    constexpr std::size_t most_overdue = 8192;  // noise has no records
    bytes_overdue_ += bytes.size();
    if (undecided > bytes.size() && bytes_overdue_ <= most_overdue) return received(bytes);
    const std::size_t old_part = bytes.size() - std::min(undecided, bytes.size());
    received(bytes.first(old_part));
    rotate();
    received(bytes.subspan(old_part));
}

void PortCapture::sent(ByteView bytes, bool is_between_records) {
    if (is_between_records && is_due_to_rotate()) rotate();
    writer().sent(bytes, loop_.environment().wall_clock());
}

}  // namespace canfdcom
