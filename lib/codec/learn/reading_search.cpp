// Tries every place for the start of a record, its data and its ID. A reading is the better, the
// more known frames it finds, and then the fewer changing bits it leaves without a meaning.

#include <algorithm>
#include <bit>
#include <set>

#include "codec/learn/length_search.hpp"

namespace canfdcom::learn {
namespace {

using IdType = Reading::IdType;

bool is_better(const Reading& a, const Reading& b) {
    return a.known_found != b.known_found ? a.known_found > b.known_found : a.cost < b.cost;
}

class Shortlist {
public:
    Shortlist(std::size_t size, std::size_t least_known) : size_(size), known_found_(least_known) {}

    std::size_t known_found() const { return known_found_; }

    void add(const Reading& reading) {
        if (reading.known_found < known_found_) return;
        if (reading.known_found > known_found_) heap_.clear();
        known_found_ = reading.known_found;
        if (heap_.size() == size_) {
            if (!is_better(reading, heap_.front())) return;
            std::ranges::pop_heap(heap_, is_better);
            heap_.pop_back();
        }
        heap_.push_back(reading);
        std::ranges::push_heap(heap_, is_better);
    }

    /// Whether a reading that costs at least this could still get in.
    bool has_room_for(std::size_t known_found, double cost) const {
        return known_found > known_found_ ||
               (known_found == known_found_ && (heap_.size() < size_ || cost < heap_.front().cost));
    }

    /// Bytes that are nearly all alike fit in very many ways, so the search has a limit.
    bool spend() { return ++attempts_ <= most_attempts; }
    bool is_spent() const { return attempts_ >= most_attempts; }

    std::vector<Reading> take() {
        std::ranges::sort_heap(heap_, is_better);
        return std::move(heap_);
    }

private:
    static constexpr std::size_t most_attempts = 20'000;

    std::size_t size_;
    std::size_t attempts_ = 0;
    std::size_t known_found_;
    std::vector<Reading> heap_;  // the worst first
};

/// The bits of the number that holds the ID, in the records of one type.
struct NumberRange {
    std::uint32_t always = 0;
    std::uint32_t changing = 0;
};

/// Converters put both types of ID at the same end of their number.
double oddness_of_alignment(const Reading& reading) {
    const unsigned top = 8 * static_cast<unsigned>(reading.id_size) - 11;
    const unsigned standard = reading.standard_low;
    const unsigned extended = reading.extended_low;
    if (standard == 0 && extended == 0) return 0;
    if (reading.id_type == IdType::standard) return standard == top ? 0.5 : 3;
    if (reading.id_type != IdType::flagged) return extended == 3 ? 0.5 : 3;
    if (standard == top && extended == 3) return 0.5;
    return standard == extended || standard == extended + 18 ? 1.5 : 5;
}

/// The search for one rotation and one typing.
class PlaceSearch {
public:
    PlaceSearch(const Records& records, const Typing& typing, const Frames& known,
                const Holders& holders, Shortlist& shortlist)
        : records_(records),
          typing_(typing),
          known_(known),
          holders_(holders),
          shortlist_(shortlist) {}

    void run(std::span<const Sizing> sizings, int rotation, double oddness) {
        for (const Sizing& sizing : sizings) {
            for (std::size_t data_column = 0; data_column <= sizing.columns; ++data_column) {
                reading_ = {.rotation = rotation,
                            .columns = sizing.columns,
                            .data_column = data_column,
                            .data_size = sizing.data_size,
                            .id_type = typing_.id_type,
                            .is_widened = sizing.is_widened};
                if (!place_length(sizing)) continue;
                keep_holders(sizing);
                if (most_known_ < shortlist_.known_found()) continue;
                oddness_ = oddness + sizing.oddness + (has_stale_padding(sizing) ? 4 : 0);
                if (!shortlist_.has_room_for(most_known_, oddness_) || !shortlist_.spend())
                    continue;
                try_id_places(sizing);
            }
        }
    }

private:
    std::optional<std::size_t> column_of(std::size_t offset, bool in_tail) const {
        if (!in_tail) return offset < reading_.data_column ? std::optional{offset} : std::nullopt;
        if (offset >= reading_.columns - reading_.data_column) return std::nullopt;
        return reading_.columns - 1 - offset;
    }

    bool place_length(const Sizing& sizing) {
        if (!sizing.field) return true;
        const std::optional<std::size_t> column =
            column_of(sizing.field->offset, sizing.field->in_tail);
        reading_.length = sizing.field->length;
        reading_.length->column = column.value_or(0);
        return column.has_value();
    }

    ByteView data_in(std::size_t i) const {
        const std::size_t extra = reading_.extra(typing_.is_extended[i]);
        return records_[i].subspan(reading_.data_column + extra,
                                   records_[i].size() - reading_.columns - extra);
    }

    std::size_t length_in(std::size_t i, const Sizing& sizing) const {
        if (!sizing.field) return sizing.data_size;
        const Sizing::Field& field = *sizing.field;
        const ByteView record = records_[i];
        const std::size_t extra = reading_.extra(typing_.is_extended[i]);
        const Byte byte = record[field.in_tail ? record.size() - 1 - field.offset
                                               : field.offset + (field.is_moved ? extra : 0)];
        return field.length.form.read(byte) - field.length.uncounted -
               (field.length.counts_wide_id ? extra : 0);
    }

    /// Keeps some records that have the type, the length and the data of each known frame.
    void keep_holders(const Sizing& sizing) {
        constexpr std::size_t most_kept = 24;
        kept_.resize(known_.size());
        most_known_ = 0;
        for (std::size_t k = 0; k < known_.size(); ++k) {
            const Frame& frame = known_[k];
            const bool extended = frame.extended || typing_.id_type == IdType::by_value;
            kept_[k].clear();
            for (const std::size_t i : holders_[k]) {
                if (typing_.is_extended[i] == extended && length_in(i, sizing) == frame.length &&
                    as_text(data_in(i)).starts_with(as_text(frame.payload())))
                    kept_[k].push_back(i);
                if (kept_[k].size() == most_kept) break;
            }
            most_known_ += kept_[k].empty() ? 0 : 1;
            if (most_known_ + (known_.size() - 1 - k) < shortlist_.known_found()) return;
        }
    }

    bool has_stale_padding(const Sizing& sizing) const {
        for (std::size_t i = 0; i < records_.size() && sizing.field && sizing.data_size > 0; ++i) {
            if (!all_zero(data_in(i).subspan(length_in(i, sizing)))) return true;
        }
        return false;
    }

    void try_id_places(const Sizing& sizing) {
        const bool is_short = typing_.id_type == IdType::standard || sizing.is_widened;
        reading_.id_size = is_short ? 2 : 4;
        for (std::size_t column = 0; column + reading_.id_size <= reading_.columns; ++column) {
            const bool is_in_head = column + reading_.id_size <= reading_.data_column;
            if (!is_in_head && (column < reading_.data_column || sizing.is_widened)) continue;
            reading_.id_column = column;
            for (const bool is_little : {false, true}) {
                reading_.is_little = is_little;
                const bool moves_length = sizing.is_widened && sizing.field &&
                                          !sizing.field->in_tail &&
                                          reading_.length->column >= reading_.first_moved();
                if (!sizing.field || moves_length == sizing.field->is_moved)
                    try_id_bits(oddness_ + (is_in_head ? 0 : 2));
            }
        }
    }

    /// `place` is in a record of that type from which the data was taken out.
    ByteRange range_at(std::size_t place, bool extended) const {
        const RecordRanges& ranges = typing_.ranges[extended ? 1 : 0];
        const std::size_t extra = reading_.extra(extended);
        if (place < reading_.data_column + extra) return ranges.head[place];
        return ranges.tail[reading_.columns + extra - 1 - place];
    }

    NumberRange range_of_id(bool extended) const {
        NumberRange number;
        if (typing_.ranges[extended ? 1 : 0].count == 0) return number;
        const std::size_t size = reading_.id_size + reading_.extra(extended);
        for (std::size_t i = 0; i < size; ++i) {
            const ByteRange range =
                range_at(reading_.id_column + (reading_.is_little ? size - 1 - i : i), extended);
            number = {number.always << 8 | range.always, number.changing << 8 | range.changing()};
        }
        return number;
    }

    double cost_beside_id() const {
        double cost = 0;
        for (std::size_t column = 0; column < reading_.columns; ++column) {
            if (reading_.bit_in_id(column)) continue;
            const ByteRange standard = range_at(column, false);
            const ByteRange extended =
                range_at(column + (column >= reading_.id_column ? reading_.extra(true) : 0), true);
            const bool is_length = reading_.length && reading_.length->column == column;
            const unsigned free = is_length ? ~reading_.length->form.mask() : ~0U;
            const unsigned changing = (standard.changing() | extended.changing()) & free;
            const unsigned by_type =
                (standard.ever | extended.ever) & ~(standard.always & extended.always) & free;
            cost += std::popcount(changing) + 0.25 * std::popcount(by_type & ~changing);
        }
        return cost;
    }

    /// The bits of the ID's number that `mask` covers in a column.
    std::uint32_t in_id(std::size_t column, unsigned mask) const {
        const std::optional<unsigned> bit = reading_.bit_in_id(column);
        return bit ? mask << *bit : 0;
    }

    bool place_flag(std::uint32_t id_bits) {
        return std::ranges::any_of(typing_.flags, [&](const FlagPlace& flag) {
            const std::optional<std::size_t> column = column_of(flag.test.offset, flag.in_tail);
            if (!column || (in_id(*column, flag.test.mask) & id_bits) != 0) return false;
            if (reading_.is_widened && *column >= reading_.id_column) return false;
            const std::optional<Reading::Length>& length = reading_.length;
            if (length && length->column == *column && (length->form.mask() & flag.test.mask) != 0)
                return false;
            reading_.is_extended = {static_cast<int>(*column), flag.test.mask, flag.test.value};
            return true;
        });
    }

    /// For each known frame, the lowest bits at which the ID's number holds its ID.
    void find_known_ids() {
        found_at_ = {};
        found_anywhere_ = 0;
        for (std::size_t k = 0; k < known_.size(); ++k) {
            const bool extended = known_[k].extended || typing_.id_type == IdType::by_value;
            const bool is_possible = typing_.id_type != IdType::by_value ||
                                     known_[k].extended == (known_[k].id > max_standard_id);
            std::uint32_t lows = 0;
            for (const std::size_t i : kept_[k]) {
                const std::uint32_t number = reading_.id_number_in(records_[i], extended);
                for (unsigned low = 0; low <= highest_low(extended) && is_possible; ++low)
                    lows |= unsigned{(number >> low & max_id(extended)) == known_[k].id} << low;
            }
            found_anywhere_ += lows != 0 ? 1 : 0;
            if (found_anywhere_ + (known_.size() - 1 - k) < shortlist_.known_found()) return;
            for (; lows != 0; lows &= lows - 1)
                ++found_at_[extended ? 1 : 0][std::countr_zero(lows)];
        }
    }

    unsigned highest_low(bool extended) const {
        if (typing_.ranges[extended ? 1 : 0].count == 0) return 0;
        return extended ? 3 : 8 * static_cast<unsigned>(reading_.id_size) - 11;
    }

    void try_id_bits(double oddness) {
        find_known_ids();
        if (!shortlist_.has_room_for(found_anywhere_, oddness)) return;
        const double cost = oddness + cost_beside_id();
        if (!shortlist_.has_room_for(found_anywhere_, cost)) return;
        const bool has_standard = typing_.ranges[0].count > 0;
        const bool has_extended = typing_.ranges[1].count > 0;
        const std::array<NumberRange, 2> numbers = {range_of_id(false), range_of_id(true)};
        const std::uint32_t length_bits =
            reading_.length ? in_id(reading_.length->column, reading_.length->form.mask()) : 0;
        for (unsigned standard_low = 0; standard_low <= highest_low(false); ++standard_low) {
            for (unsigned extended_low = 0; extended_low <= highest_low(true); ++extended_low) {
                reading_.known_found = found_at_[0][standard_low] + found_at_[1][extended_low];
                if (!shortlist_.has_room_for(reading_.known_found, cost)) continue;
                reading_.standard_low = standard_low;
                reading_.extended_low = extended_low;
                const std::array<std::uint32_t, 2> ids = {
                    has_standard ? max_standard_id << standard_low : 0,
                    has_extended ? max_extended_id << extended_low : 0};
                const auto beside = [&](auto bits) {
                    return std::popcount(
                        ((numbers[0].*bits & ~ids[0]) | (numbers[1].*bits & ~ids[1])) &
                        ~length_bits);
                };
                const double odd =
                    oddness_of_alignment(reading_) + 0.5 * beside(&NumberRange::always);
                reading_.oddness = oddness + odd;
                reading_.cost = cost + odd + 1.5 * beside(&NumberRange::changing);
                if (((ids[0] | ids[1]) & length_bits) == 0 && !lacks_extended_id(numbers[1]))
                    consider(ids[0] | ids[1]);
            }
        }
    }

    /// Among standard IDs alone, any bit that changes would pass for the flag.
    bool lacks_extended_id(NumberRange extended) const {
        const std::uint32_t ever = (extended.always | extended.changing) >> reading_.extended_low;
        return typing_.id_type == IdType::flagged && !reading_.is_widened &&
               (ever & max_extended_id) <= max_standard_id &&
               std::ranges::none_of(known_, &Frame::extended);
    }

    void consider(std::uint32_t id_bits) {
        if (!shortlist_.has_room_for(reading_.known_found, reading_.cost)) return;
        if (typing_.id_type != IdType::flagged || place_flag(id_bits)) shortlist_.add(reading_);
    }

    const Records& records_;
    const Typing& typing_;
    const Frames& known_;
    const Holders& holders_;
    Shortlist& shortlist_;

    Reading reading_;
    double oddness_ = 0;
    Holders kept_;
    std::size_t most_known_ = 0;  // that have a record in kept_
    std::size_t found_anywhere_ = 0;
    std::array<std::array<std::size_t, 32>, 2> found_at_{};  // by the type and the lowest bit
};

struct Rotation {
    int offset = 0;
    double oddness = 0;
    Records records;
    Holders holders{};
    std::size_t known_held = 0;
};

/// A capture tends to start, pause and end between records, and records to have a mark at each end.
double oddness_of_rotation(ByteView capture, const Records& records,
                           std::span<const std::size_t> pauses) {
    RecordRanges ranges;
    std::set<std::size_t> ends;
    for (const ByteView record : records) {
        ranges.add(record);
        ends.insert(record.data() + record.size() - capture.data());
    }
    const auto is_mark = [](ByteRange range) { return range.changing() == 0 && range.always != 0; };
    const auto is_end = [&](std::size_t place) { return ends.contains(place); };
    const auto first = pauses.first(std::min(pauses.size(), records.size() / 8));
    const bool ends_at_pauses =
        first.size() > 3 && std::ranges::count_if(first, is_end) > std::ssize(first) / 2;
    return (ends_at_pauses ? 0 : 3) + (is_end(capture.size()) ? 0 : 2.75) +
           (records[0].data() == capture.data() ? 0 : 1) + (is_mark(ranges.head[0]) ? 0 : 1.5) +
           (is_mark(ranges.tail[0]) ? 0 : 1);
}

std::vector<Rotation> rotations_of(ByteView capture, std::span<const Segment> segments,
                                   std::span<const std::size_t> pauses, const Frames& known) {
    const auto [shortest, longest] = std::ranges::minmax(segments, {}, &Segment::size);
    const int reach = static_cast<int>(shortest.size) - 1;
    const bool is_even = shortest.size == longest.size;
    // Records that are all this long have room for 64 bytes.
    const bool is_padded_fd = shortest.size > max_fd_length;
    const std::size_t furthest_data =
        is_padded_fd ? longest.size - max_fd_length : most_overhead + widening;
    std::vector<Rotation> rotations;
    for (int offset = -reach; offset <= (is_even ? 0 : reach); ++offset) {
        Rotation rotation{offset, 0, records_of(capture, segments, offset)};
        if (rotation.records.size() < fewest_records - 2) continue;
        rotation.oddness = oddness_of_rotation(capture, rotation.records, pauses);
        rotation.holders = find_holders(rotation.records, known, furthest_data);
        rotation.known_held = std::ranges::count_if(
            rotation.holders, [](const auto& holders) { return !holders.empty(); });
        rotations.push_back(std::move(rotation));
    }
    std::ranges::stable_sort(rotations, [](const Rotation& a, const Rotation& b) {
        return a.known_held != b.known_held ? a.known_held > b.known_held : a.oddness < b.oddness;
    });
    return rotations;
}

}  // namespace

std::vector<Reading> find_readings(ByteView capture, std::span<const Segment> segments,
                                   std::span<const std::size_t> pauses, const Frames& known,
                                   std::size_t least_known) {
    constexpr std::size_t most_blind_rotations = 6;
    Shortlist shortlist(known.empty() ? 128 : 64, least_known);
    std::size_t tried = 0;
    for (const Rotation& rotation : rotations_of(capture, segments, pauses, known)) {
        if (rotation.known_held < shortlist.known_found() ||
            (rotation.known_held == 0 && tried >= most_blind_rotations) || shortlist.is_spent())
            break;
        if (!shortlist.has_room_for(rotation.known_held, rotation.oddness)) continue;
        bool is_possible = false;
        for (const Typing& typing : likely_typings(rotation.records, known, rotation.holders)) {
            const std::vector<Sizing> sizings = possible_sizings(rotation.records, typing);
            is_possible |= !sizings.empty();
            PlaceSearch(rotation.records, typing, known, rotation.holders, shortlist)
                .run(sizings, rotation.offset, rotation.oddness);
        }
        tried += is_possible ? 1 : 0;
    }
    return shortlist.take();
}

}  // namespace canfdcom::learn
