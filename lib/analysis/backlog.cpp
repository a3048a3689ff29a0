#include "analysis/backlog.hpp"

#include <algorithm>

namespace canfdcom {

void Backlog::release() {
    Entry& entry = at(0);
    entry.damage.start.bytes = entry.bytes;
    switch (entry.kind) {
        case Entry::Kind::frame:
            entry.event.record = entry.damage.start;
            next_.on_frame(entry.event);
            break;
        case Entry::Kind::packet: next_.on_packet(entry.damage.start, entry.where); break;
        case Entry::Kind::damage: next_.on_damage(entry.damage, entry.where); break;
    }
    first_ = (first_ + 1) & (entries_.size() - 1);
    --size_;
}

void Backlog::on_frame(const FrameEvent& event, const Location& where) {
    if (!holds_) return next_.on_frame(event);
    add(Entry::Kind::frame, event.record, where).event = event;
}

void Backlog::on_packet(const Record& record, const Location& where) {
    if (!holds_) return next_.on_packet(record, where);
    add(Entry::Kind::packet, record, where);
}

void Backlog::on_damage(const Damage& damage, const Location& where) {
    if (!holds_) return next_.on_damage(damage, where);
    add(Entry::Kind::damage, damage.start, where).damage = damage;
}

Backlog::Entry& Backlog::add(Entry::Kind kind, const Record& record, const Location& where) {
    if (size_ == entries_.size()) {
        std::ranges::rotate(entries_, entries_.begin() + static_cast<std::ptrdiff_t>(first_));
        first_ = 0;
        entries_.resize(std::max<std::size_t>(2 * size_, 16));
    }
    // The further frames of a long record need no copy each: it is shown only with the first.
    const bool repeats = kind == Entry::Kind::frame && size_ > 0 && at(size_ - 1).kind == kind &&
                         at(size_ - 1).damage.start.offset == record.offset;
    const ByteView bytes = repeats ? ByteView{} : record.bytes;
    Entry& entry = at(size_++);
    entry.kind = kind;
    entry.where = where;
    entry.damage.start = record;
    // An entry must not keep the memory of a rare long record.
    if (entry.bytes.capacity() > 256) entry.bytes = Bytes{};
    entry.bytes.assign(bytes.begin(), bytes.end());
    return entry;
}

}  // namespace canfdcom
