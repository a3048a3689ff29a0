#include "relay/serial/send_queue.hpp"

#include <utility>

namespace canfdcom {

Instant next_turn(Instant turn, Instant now, const Spacing& spacing) {
    // More catching up than this would be a burst that a converter has to buffer.
    constexpr Duration most_made_up = 1ms;
    const Instant paced = std::max(turn, now - most_made_up) + spacing.average;
    return spacing.least > 0s ? std::max(paced, now + spacing.least) : paced;
}

void SendQueue::take_from(SendQueue& other) {
    items_.push(other.items_.items());
    bytes_.push(other.bytes_.items());
    is_paced_ |= other.is_paced_;
    other.clear();
}

ByteView SendQueue::due(Instant now, std::size_t limit) {
    if (empty()) return {};
    if (std::exchange(idle_, false)) free_at_ = std::max(free_at_, now);
    if (free_at_ > now) return {};
    if (!is_paced_ && bytes_.size() <= limit) return bytes_.items().subspan(written_);
    std::size_t size = 0;
    Instant turn = free_at_;
    for (const Item& item : items_.items()) {
        if (turn > now || (size > 0 && size + item.size > limit)) break;
        size += item.size;
        if (is_paced_) turn = next_turn(turn, now, item.spacing);
    }
    return bytes_.items().subspan(written_, size - written_);
}

unsigned SendQueue::consume(std::size_t size, Instant now) {
    written_ += size;
    unsigned frames = 0;
    std::size_t items = 0;
    std::size_t bytes = 0;
    for (const Item& item : items_.items()) {
        if (bytes + item.size > written_) break;
        ++items;
        bytes += item.size;
        frames += item.frames;
        if (is_paced_) free_at_ = next_turn(free_at_, now, item.spacing);
    }
    items_.pop(items);
    bytes_.pop(bytes);
    written_ -= bytes;
    idle_ = empty();
    return frames;
}

template <typename Change>
void SendQueue::rebuild(const Change& change) {
    SendQueue kept;
    ByteView rest = bytes_.items();
    Bytes record;
    for (const Item& item : items_.items()) {
        record.assign(rest.begin(), rest.begin() + item.size);
        if (change(record, item)) kept.push(record, item.frames, item.spacing, item.sender);
        rest = rest.subspan(item.size);
    }
    *this = std::move(kept);
}

void SendQueue::keep_only_frames() {
    rebuild([](Bytes& /*record*/, const Item& item) { return item.frames > 0; });
}

unsigned SendQueue::keep_only_frames_of(std::optional<SenderId> sender) {
    unsigned lost = 0;
    rebuild([&](Bytes& /*record*/, const Item& item) {
        if (item.sender != sender) lost += item.frames;
        return item.frames > 0 && item.sender == sender;
    });
    return lost;
}

void SendQueue::amend_all(Amendment amend) {
    rebuild([amend](Bytes& record, const Item& /*item*/) {
        amend(record);
        return true;
    });
}

unsigned SendQueue::clear() {
    unsigned frames = 0;
    for (const Item& item : items_.items()) frames += item.frames;
    items_.clear();
    bytes_.clear();
    written_ = 0;
    idle_ = true;
    return frames;
}

}  // namespace canfdcom
