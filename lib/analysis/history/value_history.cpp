#include "analysis/history/value_history.hpp"

#include <algorithm>
#include <cmath>

namespace canfdcom {
namespace {

/// Integers are compared raw, since a double does not hold 64 bits.
bool is_less(const Signal& signal, Raw a, Raw b) {
    if (signal.type == Signal::Type::floating) return signal.value_of(a) < signal.value_of(b);
    if (signal.scale.factor() < 0) std::swap(a, b);
    return signal.is_signed() ? static_cast<std::int64_t>(a) < static_cast<std::int64_t>(b) : a < b;
}

void note(ValueHistory::Track& track, const Signal& signal, Raw raw, Duration time) {
    if (track.signal == nullptr) track = {.signal = &signal, .least = raw, .greatest = raw};
    if (is_less(signal, raw, track.least)) track.least = raw;
    if (is_less(signal, track.greatest, raw)) track.greatest = raw;
    if (track.is_outside != signal.is_in_range(raw)) return;
    track.is_outside = !track.is_outside;
    if (track.is_outside) ++track.excursion_count;
    if (track.excursion_count > ValueHistory::most_excursions) return;
    if (track.is_outside) {
        track.excursions.push_back({time, raw});
    } else {
        track.excursions.back().end = time;
    }
}

}  // namespace

void ValueHistory::add(const Decoded& decoded, Duration time) {
    if (decoded.values.empty()) return;
    const std::vector<Signal>& signals = decoded.message->signals;
    auto tracks = std::ranges::find(messages_, decoded.message, &Tracks::message);
    if (tracks == messages_.end())
        tracks = messages_.insert(tracks, {decoded.message, std::vector<Track>(signals.size())});
    for (const auto& [signal, raw] : decoded.values) {
        if (std::isnan(signal->value_of(raw))) continue;
        note(tracks->of_signals[signal - signals.data()], *signal, raw, time);
    }
}

}  // namespace canfdcom
