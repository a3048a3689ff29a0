#include "codec/learn/length_search.hpp"

#include <algorithm>

namespace canfdcom::learn {
namespace {

class LengthSearch {
public:
    LengthSearch(const Records& records, const Typing& typing, bool is_widened,
                 std::vector<Sizing>& found)
        : records_(records), typing_(typing), is_widened_(is_widened), found_(found) {
        for (std::size_t i = 0; i < records.size(); ++i)
            sizes_.push_back(static_cast<int>(records[i].size()) - extra(i));
        shortest_ = std::ranges::min(sizes_);
        longest_at_ = std::ranges::max_element(sizes_) - sizes_.begin();
    }

    void run() {
        if (sizes_[longest_at_] == shortest_) {
            add_padded();
            return;
        }
        for_each_field(false, [&](Sizing::Field field) {
            for (const bool counts_wide_id : {false, true}) {
                field.length.counts_wide_id = counts_wide_id;
                if ((!counts_wide_id || is_widened_) && add_exact(field)) return true;
            }
            return false;
        });
    }

private:
    int extra(std::size_t i) const { return is_widened_ && typing_.is_extended[i] ? widening : 0; }

    int value_in(std::size_t i, const Sizing::Field& field) const {
        const ByteView record = records_[i];
        const std::size_t at = field.in_tail ? record.size() - 1 - field.offset
                                             : field.offset + (field.is_moved ? extra(i) : 0);
        return field.length.form.read(record[at]) - (field.length.counts_wide_id ? extra(i) : 0);
    }

    /// Of the forms that one byte can have, those after the first that `take` accepts are left out
    /// if they read the same values.
    template <typename Take>
    void for_each_field(bool in_tail, const Take& take) {
        for (int offset = 0; offset < std::min(shortest_, most_overhead); ++offset) {
            for (const bool is_moved : {false, true}) {
                if (is_moved && (in_tail || !is_widened_)) continue;
                std::vector<Sizing::Field> taken;
                for (const LengthForm& form : length_forms) {
                    const Sizing::Field field{
                        static_cast<std::size_t>(offset), in_tail, is_moved, {.form = form}};
                    const auto is_same = [&](const auto& other) {
                        return reads_alike(field, other);
                    };
                    if (std::ranges::none_of(taken, is_same) && take(field)) taken.push_back(field);
                }
            }
        }
    }

    bool reads_alike(const Sizing::Field& a, const Sizing::Field& b) const {
        return all([&](std::size_t i) { return value_in(i, a) == value_in(i, b); });
    }

    template <typename Test>
    bool all(const Test& test) const {
        for (std::size_t i = 0; i < records_.size(); ++i) {
            if (!test(i)) return false;
        }
        return true;
    }

    static double oddness_of(const LengthForm& form) { return form.low % 4 == 0 ? 0 : 1; }

    bool add_exact(Sizing::Field field) {
        const int rest = sizes_[longest_at_] - value_in(longest_at_, field);
        bool has_remote = false;
        const bool fits = all([&](std::size_t i) {
            const int value = value_in(i, field);
            if (sizes_[i] - value == rest) return true;
            has_remote = true;
            return sizes_[i] == rest && value <= static_cast<int>(max_classic_length);
        });
        if (!fits || rest < 0) return false;
        const int most_columns = has_remote || field.length.form.is_dlc ? rest : shortest_;
        for (int columns = std::max(rest, 1); columns <= std::min(most_columns, most_overhead);
             ++columns) {
            const bool is_possible = all([&](std::size_t i) {
                return sizes_[i] >= columns && is_valid_length(sizes_[i] - columns, true);
            });
            if (!is_possible) continue;
            field.length.uncounted = columns - rest;
            found_.push_back({is_widened_, static_cast<std::size_t>(columns), 0, field,
                              oddness_of(field.length.form) + (columns == rest ? 0 : 1)});
        }
        return true;
    }

    void add_padded() {
        for (const Byte data_size : std::span{length_of_dlc}.subspan(1)) {
            const int columns = shortest_ - data_size;
            if (columns < 2 || columns > most_overhead) continue;
            const bool is_usual = data_size == max_classic_length || data_size == max_fd_length;
            const Sizing sizing{is_widened_,
                                static_cast<std::size_t>(columns),
                                data_size,
                                {},
                                is_usual ? 0.0 : 3.0};
            found_.push_back(sizing);
            if (!is_usual) continue;
            for (const bool in_tail : {false, true}) {
                for_each_field(
                    in_tail, [&](const Sizing::Field& field) { return add_padded(sizing, field); });
            }
        }
    }

    bool changes(const Sizing::Field& field) const {
        ByteRange both;
        for (const bool extended : {false, true}) {
            const RecordRanges& ranges = typing_.ranges[extended ? 1 : 0];
            const std::size_t at = field.offset + (field.is_moved && extended ? widening : 0);
            both.always &= (field.in_tail ? ranges.tail : ranges.head)[at].always;
            both.ever |= (field.in_tail ? ranges.tail : ranges.head)[at].ever;
        }
        return (both.changing() & field.length.form.mask()) != 0;
    }

    bool add_padded(Sizing sizing, const Sizing::Field& field) {
        const auto is_possible = [&](std::size_t i) {
            const std::size_t length = value_in(i, field);
            return length <= sizing.data_size && is_valid_length(length, true);
        };
        if (field.offset >= sizing.columns || !changes(field) || !all(is_possible)) return false;
        sizing.field = field;
        sizing.oddness = oddness_of(field.length.form);
        found_.push_back(sizing);
        return true;
    }

    const Records& records_;
    const Typing& typing_;
    bool is_widened_;
    std::vector<Sizing>& found_;
    std::vector<int> sizes_;  // as if every record were standard
    int shortest_ = 0;
    std::size_t longest_at_ = 0;
};

}  // namespace

std::vector<Sizing> possible_sizings(const Records& records, const Typing& typing) {
    std::vector<Sizing> found;
    LengthSearch(records, typing, false, found).run();
    if (typing.id_type == Reading::IdType::flagged)
        LengthSearch(records, typing, true, found).run();
    return found;
}

}  // namespace canfdcom::learn
