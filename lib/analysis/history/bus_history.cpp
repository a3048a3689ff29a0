#include "analysis/history/bus_history.hpp"

#include <algorithm>
#include <tuple>

#include "logs/frame_writer.hpp"

namespace canfdcom {
namespace {

/// Keeps all sums and differences of times in range.
constexpr Duration longest_log = 24h * 365 * 60;
constexpr Timestamp latest = 24h * 365 * 140;

inline void note_data(IdHistory& id, const Frame& frame) {
    if (frame.remote) return;
    id.dlcs |= static_cast<std::uint16_t>(1U << dlc_within(frame.length));
    if (frame.length > id.frame.length) {
        std::ranges::copy(frame.payload().subspan(id.frame.length),
                          id.frame.data.begin() + id.frame.length);
        id.frame.length = frame.length;
    }
    // Eight bytes at once, with a mask: a loop over them would end where no processor can predict.
    static constexpr std::array<Byte, 16> masks = {255, 255, 255, 255, 255, 255, 255, 255};
    const auto word_at = [](const Byte* bytes) {
        std::uint64_t word = 0;
        std::memcpy(&word, bytes, sizeof word);
        return word;
    };
    std::size_t at = 0;
    do {
        const std::uint64_t mask = word_at(&masks[8 - std::min<std::size_t>(frame.length - at, 8)]);
        const std::uint64_t changed =
            word_at(&id.changed_bits[at]) |
            ((word_at(&id.frame.data[at]) ^ word_at(&frame.data[at])) & mask);
        std::memcpy(&id.changed_bits[at], &changed, sizeof changed);
        at += 8;
    } while (at < frame.length);
}

}  // namespace

inline void BusHistory::add(const FrameEvent& event) {
    ++frames_;
    const Duration now = event.time ? advance(*event.time) : Duration{};
    IdHistory* const id = find(event);
    if (id == nullptr) {
        ++untracked_frames_;
        return;
    }
    ++id->count;
    note_data(*id, event.frame);
    if (signals_) id->values.add(signals_->read(event), now);
    if (!event.time) return;
    if (id->first) {
        id->rhythm.add(id->last, now - id->last);
    } else {
        id->first = now;
    }
    id->last = now;
    id->presence |= std::uint64_t{1} << (now.count() >> cell_bits_);
}

inline IdHistory* BusHistory::find(const FrameEvent& event) {
    const Direction direction = keeps_directions_ ? event.direction : Direction::unknown;
    const std::size_t bus = find_bus(event.bus);
    const std::uint64_t key = std::uint64_t{bus} << 34 |
                              static_cast<std::uint64_t>(direction) << 32 |
                              (event.frame.extended ? 1U << 31 : 0U) | event.frame.id;
    auto index = static_cast<std::size_t>(key * 0x9E3779B97F4A7C15 >> (64 - slot_bits));
    while (slots_[index].id != nullptr && slots_[index].key != key)
        index = (index + 1) % slots_.size();
    Slot& slot = slots_[index];
    if (slot.id != nullptr || ids_.size() == most_ids) return slot.id;
    slot = {key, &ids_.emplace_back()};
    slot.id->bus = bus;
    slot.id->direction = direction;
    slot.id->frame = {.id = event.frame.id, .extended = event.frame.extended};
    return slot.id;
}

/// Further buses are mixed with the last.
inline std::size_t BusHistory::find_bus(std::string_view name) {
    name = name.substr(0, longest_interface_name);
    const auto is_named = [name](std::string_view bus) {
        // Names are too short for memcmp to pay.
        return bus.size() == name.size() &&
               std::mismatch(bus.begin(), bus.end(), name.begin()).first == bus.end();
    };
    if (!buses_.empty() && is_named(buses_[last_bus_])) return last_bus_;
    last_bus_ = std::min<std::size_t>(std::ranges::find_if(buses_, is_named) - buses_.begin(),
                                      most_buses - 1);
    if (last_bus_ == buses_.size()) buses_.emplace_back(name);
    return last_bus_;
}

/// Returns the time since the start, which never runs back.
inline Duration BusHistory::advance(Timestamp time) {
    time = std::clamp(time, -longest_log, latest);
    // A small step back is two directions or two buses that were logged out of turn.
    if (is_new_capture_ || time - offset_ < elapsed_ - 2s) start_epoch(time);
    const Duration now = std::clamp(time - offset_, elapsed_, longest_log);
    rhythm_.add(elapsed_, now - elapsed_);
    elapsed_ = now;
    while (now.count() >> cell_bits_ >= 64) widen_cells();
    return now;
}

void BusHistory::on_frames(std::span<const FrameEvent> events) {
    for (const FrameEvent& event : events) add(event);
}

void BusHistory::start_epoch(Timestamp time) {
    is_new_capture_ = false;
    offset_ = time - elapsed_;
    if (epochs_.size() == most_incidents) epochs_.pop_back();
    epochs_.push_back({elapsed_, offset_});
}

void BusHistory::widen_cells() {
    ++cell_bits_;
    for (IdHistory& id : ids_) {
        std::uint64_t wider = 0;
        for (unsigned cell = 0; cell < 64; ++cell) wider |= (id.presence >> cell & 1) << cell / 2;
        id.presence = wider;
    }
}

void BusHistory::add_fault(FaultKind kind, std::optional<Timestamp> time) {
    const Duration now =
        time && !is_new_capture_
            ? std::clamp(std::clamp(*time, -longest_log, latest) - offset_, elapsed_, longest_log)
            : elapsed_;
    const auto last =
        std::find_if(incidents_.rbegin(), incidents_.rend(),
                     [kind](const Incident& incident) { return incident.kind == kind; });
    if (last != incidents_.rend() && now - last->last <= 1s) {
        last->last = std::max(last->last, now);
        ++last->count;
    } else if (incidents_.size() < most_incidents) {
        incidents_.push_back({kind, now, now, 1});
    } else {
        ++unlisted_faults_;
    }
}

std::vector<const IdHistory*> BusHistory::ids() const {
    std::vector<const IdHistory*> ids;
    ids.reserve(ids_.size());
    for (const IdHistory& id : ids_) ids.push_back(&id);
    std::ranges::sort(ids, {}, [&](const IdHistory* id) {
        return std::tuple{std::string_view{buses_[id->bus]}, id->frame.extended, id->frame.id,
                          id->direction};
    });
    return ids;
}

Timestamp BusHistory::time_at(Duration elapsed) const {
    const auto later = std::ranges::upper_bound(epochs_, elapsed, {}, &Epoch::elapsed);
    return later == epochs_.begin() ? elapsed : elapsed + std::prev(later)->offset;
}

}  // namespace canfdcom
