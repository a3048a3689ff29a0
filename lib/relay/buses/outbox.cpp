#include "relay/buses/outbox.hpp"

#include <utility>

namespace canfdcom {

ByteView Outbox::next(std::size_t limit) const {
    if (is_urgent_next()) return urgent_.items();
    if (!urgent_.empty()) limit = 0;  // only the rest of the record that has begun
    if (bytes_.size() <= limit) return bytes_.items().subspan(written_);
    std::size_t size = 0;
    for (const std::uint32_t record : records_.items()) {
        if (size > 0 && size + (record >> 1) > limit) break;
        size += record >> 1;
    }
    return bytes_.items().subspan(written_, size - written_);
}

std::size_t Outbox::consume(std::size_t size) {
    if (is_urgent_next()) {
        urgent_.pop(size);
        return 0;
    }
    written_ += size;
    if (written_ == bytes_.size() && urgent_.empty()) return clear();
    std::size_t records = 0;
    std::size_t frames = 0;
    std::size_t bytes = 0;
    for (const std::uint32_t record : records_.items()) {
        if (bytes + (record >> 1) > written_) break;
        ++records;
        frames += record & 1;
        bytes += record >> 1;
    }
    records_.pop(records);
    bytes_.pop(bytes);
    written_ -= bytes;
    frames_ -= frames;
    return frames;
}

std::size_t Outbox::clear() {
    records_.clear();
    bytes_.clear();
    urgent_.clear();
    written_ = 0;
    return std::exchange(frames_, 0);
}

}  // namespace canfdcom
