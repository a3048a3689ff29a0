#include "analysis/backlog.hpp"

namespace canfdcom {

void Backlog::release() {
    Entry& entry = entries_.front();
    entry.damage.start.bytes = entry.bytes;
    switch (entry.kind) {
        case Entry::Kind::frame:
            next_.on_frame(entry.frame, entry.damage.start, entry.where);
            break;
        case Entry::Kind::packet: next_.on_packet(entry.damage.start, entry.where); break;
        case Entry::Kind::damage: next_.on_damage(entry.damage, entry.where); break;
    }
    spare_ = std::move(entry.bytes);
    entries_.pop_front();
}

void Backlog::on_frame(const Frame& frame, const Record& record, const Whereabouts& where) {
    if (!holds_) return next_.on_frame(frame, record, where);
    add(Entry::Kind::frame, {.reason = {}, .start = record}, frame, where);
}

void Backlog::on_packet(const Record& record, const Whereabouts& where) {
    if (!holds_) return next_.on_packet(record, where);
    add(Entry::Kind::packet, {.reason = {}, .start = record}, {}, where);
}

void Backlog::on_damage(const Damage& damage, const Whereabouts& where) {
    if (!holds_) return next_.on_damage(damage, where);
    add(Entry::Kind::damage, damage, {}, where);
}

void Backlog::add(Entry::Kind kind, const Damage& damage, const Frame& frame,
                  const Whereabouts& where) {
    // The further frames of a long record need no copy each: it is shown only with the first.
    const bool repeats = kind == Entry::Kind::frame && !entries_.empty() &&
                         entries_.back().kind == kind &&
                         entries_.back().damage.start.offset == damage.start.offset;
    const ByteView bytes = repeats ? ByteView{} : damage.start.bytes;
    spare_.assign(bytes.begin(), bytes.end());
    entries_.push_back({kind, where, damage, std::move(spare_), frame});
    spare_ = {};
}

}  // namespace canfdcom
