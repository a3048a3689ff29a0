#include "codec/modes/fixed/fixed_alignment.hpp"

#include <algorithm>

namespace canfdcom {
namespace {

// Points for and against a record being real. tests/unit/codec/damage_test.cpp measures the
// outcome.
constexpr int standard_header = 5;  // 21 of its bits must be zero
constexpr int extended_header = 2;  // only 3 must
constexpr int sparse_header = 1;    // a zero info byte or ID, which any run of zeros supplies
constexpr int zero_header = -1;
constexpr int zero_header_before_stale_bytes = 4;  // on a bus that is known to carry `000#`
constexpr int clean_padding = 4;  // zeros, or what the record before left in the buffer
constexpr int known_header = 6;
constexpr int invalid_record = -3;
constexpr int landmark = 2;  // for each byte in its place, beyond those that chance puts there
constexpr int chance_landmarks = 2;
constexpr int most_landmarks = 6;

// Points for a run of records.
constexpr int keeps_alignment = 2;  // for each record
constexpr int ends_with_input = 3;
constexpr int starts_after_silence = 6;
constexpr int small_slip_cost = 3;
constexpr int large_slip_cost = 6;

/// Noise seldom earns this much.
constexpr int convincing = 9;

int cost_of_slip(std::size_t bytes) {
    return bytes <= FixedAlignment::small_slip ? small_slip_cost : large_slip_cost;
}

}  // namespace

int FixedAlignment::weigh(ByteView bytes, ByteView previous) const {
    if (bytes.size() < layout_.size()) return 0;
    Frame frame;
    if (layout_.read_header(bytes, frame)) return invalid_record;
    return weigh_valid(bytes, previous, frame) + (stale_padding_ ? weigh_landmarks(bytes) : 0);
}

int FixedAlignment::weigh_valid(ByteView record, ByteView previous, const Frame& frame) const {
    const ByteView padding = layout_.padding(record, frame);
    // Stale bytes hardly change, so any that look like a full record's header do so every time.
    const bool says_nothing = padding.empty() && stale_padding_ && layout_.fd();
    const bool clean =
        !says_nothing && (all_zero(padding) || layout_.repeats_padding(record, previous, frame));
    if (record[0] == 0 && frame.id == 0) {
        if (!stale_padding_ || !knows_zero_header_ || all_zero(padding))
            return clean ? sparse_header : zero_header;
        return layout_.repeats_padding(record, landmarks_, frame)
                   ? standard_header + clean_padding + known_header
                   : zero_header_before_stale_bytes;
    }
    int points = frame.extended ? extended_header : standard_header;
    if (record[0] == 0 || frame.id == 0) points = sparse_header;
    return points + (clean ? clean_padding : 0) + (is_known(record) ? known_header : 0);
}

int FixedAlignment::weigh_landmarks(ByteView record) const {
    int count = 0;
    for (std::size_t at = 0; at < layout_.size(); ++at)
        count += record[at] != 0 && record[at] == landmarks_[at] ? 1 : 0;
    return landmark * std::clamp(count - chance_landmarks, 0, most_landmarks);
}

void FixedAlignment::learn_warily(ByteView record, ByteView previous, const Frame& frame) {
    if (layout_.repeats_padding(record, previous, frame)) {
        std::ranges::copy(record.first(layout_.size()), landmarks_.begin());
        learn(record);
    } else if (!previous.empty() && key_of(record) != key_of(previous)) {
        learn(record);
    }
}

bool FixedAlignment::knows_start(ByteView bytes) const {
    const std::uint32_t start = load_little_endian(bytes);
    const std::uint64_t mask = (std::uint64_t{1} << 8 * bytes.size()) - 1;
    return (start == 0 && knows_zero_header_) ||
           std::ranges::any_of(known_, [&](auto key) { return key != 0 && (key & mask) == start; });
}

bool FixedAlignment::reveals_stale_padding(ByteView record, ByteView previous) const {
    const Frame empty;
    return FixedLayout::has_zero_header(record) && !all_zero(layout_.padding(record, empty)) &&
           layout_.repeats_padding(record, previous, empty) && is_known(previous);
}

int FixedAlignment::weigh_in_run(const Situation& situation, std::size_t at) const {
    return weigh(situation.bytes.subspan(at),
                 at == 0 ? situation.previous : situation.bytes.subspan(at - layout_.size()));
}

/// `first` is the weight of the record at `start`; `length` counts the records that speak for it.
int FixedAlignment::weigh_run(const Situation& situation, std::size_t start, int first,
                              std::size_t& length) const {
    const std::size_t size = layout_.size();
    const std::size_t available = situation.bytes.size();
    int points = first;
    int last = first;
    length = first > 0 ? 1 : 0;
    for (std::size_t at = start + size; at < records_weighed * size && at + size <= available;
         at += size) {
        last = weigh_in_run(situation, at);
        points += last;
        length += last > 0 ? 1 : 0;
    }
    if (situation.ends && last > 0 && (available - start) % size == 0) points += ends_with_input;
    return points;
}

std::optional<std::size_t> FixedAlignment::find(const Situation& situation) const {
    const std::size_t size = layout_.size();
    const ByteView bytes = situation.bytes;
    std::optional<std::size_t> best;
    int best_points = 0;
    std::size_t length = 0;
    if (situation.aligned) {
        best = 0;
        best_points = weigh_run(situation, 0, weigh_in_run(situation, 0), length);
        best_points += keeps_alignment * static_cast<int>(length);
    }

    // A rival keeps the whole records before it, pays for the slip, and runs on from `start`.
    const std::size_t reach = (situation.aligned ? records_weighed - 1 : 1) * size;
    int kept = 0;
    for (std::size_t start = 0; start < reach && start + size <= bytes.size(); ++start) {
        const std::size_t phase = start % size;
        if (situation.aligned && phase == 0) {
            const int passed = start == 0 ? 0 : weigh_in_run(situation, start - size);
            kept += passed + (passed > 0 ? keeps_alignment : 0);
            continue;
        }
        const int first = weigh(bytes.subspan(start));
        if (first <= 0) continue;
        int points = weigh_run(situation, start, first, length);
        if (start > 0 && start == situation.resumed_at) points += starts_after_silence;
        if (points < convincing && length < records_weighed - start / size + (start < size ? 0 : 1))
            continue;
        if (situation.aligned) points += kept - cost_of_slip(std::min(phase, size - phase));
        if (!best || points > best_points) {
            best = start;
            best_points = points;
        }
    }
    // A record of zeros weighs too little to be found, but no slip makes a whole one.
    const bool follows_zeros =
        best > size && *best - size <= small_slip && is_empty_frame(bytes.subspan(*best - size));
    return follows_zeros ? *best - size : best;
}

/// `000#`
bool FixedAlignment::is_empty_frame(ByteView record) const {
    const std::size_t size = layout_.size();
    if (record.size() < size || !FixedLayout::has_zero_header(record)) return false;
    if (all_zero(record.first(size))) return true;
    // Stale bytes that are in their place are there again in the next record.
    const ByteView next = record.subspan(size);
    Frame frame;
    return stale_padding_ && knows_zero_header_ && next.size() >= size &&
           !layout_.read_header(next, frame) && layout_.repeats_padding(next, record, frame);
}

bool FixedAlignment::is_credible(ByteView record, std::size_t overlap) const {
    const int points = weigh(record);
    if (points > 0 && is_known(record)) return true;
    if (is_empty_frame(record)) return knows_zero_header_ && overlap <= small_slip;
    const int needed = extended_header + (stale_padding_ ? 0 : clean_padding);
    return overlap <= small_slip && points >= needed;
}

}  // namespace canfdcom
