// Finds size rules by voting. A frequent byte may be a mark that every record has, and a rule is
// the better, the more often it leads from one such byte to another.

#include <algorithm>
#include <map>

#include "codec/learn/segmentation.hpp"

namespace canfdcom::learn {
namespace {

constexpr std::size_t sample_size = 16384;
constexpr int nearest_offset = -12;  // of a length or a flag from the mark
constexpr int furthest_offset = 24;

std::vector<Mark> frequent_marks(ByteView capture, std::size_t size, std::size_t most) {
    std::map<std::array<Byte, 2>, std::size_t> counts;
    for (std::size_t at = 0; at + size <= capture.size(); ++at)
        ++counts[{capture[at], size > 1 ? capture[at + 1] : Byte{0}}];
    std::vector<std::pair<std::size_t, Mark>> ranked;
    for (const auto& [bytes, count] : counts) {
        if (count >= std::max(fewest_records, capture.size() / longest_record))
            ranked.emplace_back(count, Mark{bytes, size});
    }
    std::ranges::stable_sort(ranked, std::greater{}, &std::pair<std::size_t, Mark>::first);
    std::vector<Mark> marks;
    for (std::size_t i = 0; i < std::min(most, ranked.size()); ++i)
        marks.push_back(ranked[i].second);
    return marks;
}

class Election {
public:
    Election(ByteView capture, Mark mark) : capture_(capture), mark_(mark) {
        for (std::size_t at = 0; at < capture.size(); ++at) {
            if (mark.is_at(capture, at)) places_.push_back(static_cast<std::ptrdiff_t>(at));
        }
        vote({}, 0);
        for (const LengthForm& form : length_forms) {
            for (int offset = nearest_offset; offset <= furthest_offset; ++offset)
                vote(form, offset);
        }
        std::stable_sort(seeds_.begin() + 1, seeds_.end(),
                         [](const Seed& a, const Seed& b) { return a.votes > b.votes; });
        seeds_.resize(std::min(seeds_.size(), most_seeds));
    }

    /// The share of the places from which the best rule leads to another, beyond chance.
    double promise() const {
        const double votes = std::ranges::max(seeds_, {}, &Seed::votes).votes;
        return votes / static_cast<double>(std::min(places_.size(), most_voters)) -
               2 * static_cast<double>(places_.size()) / static_cast<double>(capture_.size());
    }

    void add_cuttings(std::vector<Cutting>& cuttings) const {
        int most_hits = 0;
        SizeRule best;
        for (const Seed& seed : seeds_) {
            const SizeRule rule = with_remote_flag(with_wide_flag(seed.rule));
            if (const int count = hits(rule); count > most_hits) {
                most_hits = count;
                best = rule;
            }
        }
        if (most_hits == 0) return;
        cuttings.push_back({best, mark_});
        // Flags that explain only a few sizes may have been fitted to messages of another kind.
        for (const Seed& seed : seeds_) {
            const int count = hits(seed.rule);
            if (count < most_hits && 10 * count >= 9 * most_hits)
                return cuttings.push_back({seed.rule, mark_});
        }
    }

private:
    static constexpr std::size_t most_voters = 96;
    static constexpr std::size_t most_judges = 512;
    static constexpr std::size_t most_seeds = 6;

    struct Seed {
        SizeRule rule;
        int votes = 0;
    };

    void vote(LengthForm form, int offset) {
        constexpr std::size_t most_successors = 4;  // the data may hold the mark too
        std::array<int, longest_record + 1> votes{};
        std::array<int, longest_record + 1> first_length{};
        std::array<bool, longest_record + 1> has_varied{};
        for (std::size_t i = 0; i < std::min(places_.size(), most_voters); ++i) {
            const int length = form.read(byte_at(capture_, places_[i] + offset));
            for (std::size_t j = i + 1; j < std::min(places_.size(), i + 1 + most_successors);
                 ++j) {
                const std::ptrdiff_t size = places_[j] - places_[i];
                if (size < std::max(length, shortest_record) || size > longest_record) continue;
                const std::size_t base = size - length;
                if (votes[base]++ == 0) first_length[base] = length;
                has_varied[base] |= length != first_length[base];
            }
        }
        for (std::size_t base = 0; base < votes.size() && form.width > 0; ++base) {
            if (!has_varied[base] || base > most_overhead) votes[base] = 0;
        }
        const auto* const winner = &*std::ranges::max_element(votes);
        seeds_.push_back({{static_cast<int>(winner - votes.data()), form, offset}, *winner});
    }

    std::span<const std::ptrdiff_t> judges() const {
        return std::span{places_}.first(std::min(places_.size(), most_judges));
    }

    bool leads_to_mark(std::ptrdiff_t place, int size) const {
        return size >= shortest_record && mark_.is_at(capture_, place + size);
    }

    int hits(const SizeRule& rule) const {
        return static_cast<int>(std::ranges::count_if(judges(), [&](std::ptrdiff_t place) {
            return leads_to_mark(place, rule.size_at(capture_, place));
        }));
    }

    /// The bit that best tells at which places `size_if(place, true)` is the right size.
    template <typename SizeIf>
    BitTest best_test(const SizeIf& size_if) const {
        std::array<std::array<int, 8>, furthest_offset - nearest_offset + 1> gains{};
        int total = 0;
        for (const std::ptrdiff_t place : judges()) {
            const int gain = int{leads_to_mark(place, size_if(place, true))} -
                             int{leads_to_mark(place, size_if(place, false))};
            total += gain;
            for (int offset = nearest_offset; offset <= furthest_offset && gain != 0; ++offset) {
                const Byte byte = byte_at(capture_, place + offset);
                for (unsigned bit = 0; bit < 8; ++bit)
                    gains[offset - nearest_offset][bit] += gain * (byte >> bit & 1);
            }
        }
        BitTest best;
        int best_gain = 0;
        for (int offset = nearest_offset; offset <= furthest_offset; ++offset) {
            for (unsigned bit = 0; bit < 8; ++bit) {
                const int if_set = gains[offset - nearest_offset][bit];
                if (std::max(if_set, total - if_set) <= best_gain) continue;
                best_gain = std::max(if_set, total - if_set);
                best = {offset, static_cast<Byte>(1U << bit), best_gain == if_set};
            }
        }
        return best;
    }

    SizeRule with_wide_flag(const SizeRule& seed) const {
        SizeRule best = seed;
        int most_hits = hits(seed);
        for (const bool was_wide : {false, true}) {
            for (const bool id_moves_length : {false, true}) {
                SizeRule rule = seed;
                rule.id_moves_length = id_moves_length;
                rule.base -= was_wide ? widening : 0;
                rule.length_at -= was_wide && id_moves_length ? widening : 0;
                rule.is_wide = best_test([&](std::ptrdiff_t place, bool wide) {
                    return rule.size_if(capture_, place, wide, false);
                });
                if (const int count = hits(rule); count > most_hits) {
                    most_hits = count;
                    best = rule;
                }
            }
        }
        return best;
    }

    SizeRule with_remote_flag(SizeRule rule) const {
        rule.is_remote = best_test([&](std::ptrdiff_t place, bool remote) {
            return rule.size_if(capture_, place, holds(rule.is_wide, capture_, place), remote);
        });
        return rule;
    }

    ByteView capture_;
    Mark mark_;
    std::vector<std::ptrdiff_t> places_;
    std::vector<Seed> seeds_;  // the first has no length
};

}  // namespace

std::vector<Cutting> find_marked_cuttings(ByteView capture) {
    constexpr std::size_t most_marks = 24;  // of each size
    constexpr std::size_t most_refined = 8;
    capture = capture.first(std::min(capture.size(), sample_size));
    std::vector<Election> elections;
    for (const std::size_t size : {2, 1}) {
        for (const Mark& mark : frequent_marks(capture, size, most_marks))
            elections.emplace_back(capture, mark);
    }
    std::ranges::stable_sort(elections, std::greater{}, &Election::promise);
    std::vector<Cutting> cuttings;
    for (std::size_t i = 0; i < std::min(elections.size(), most_refined); ++i)
        elections[i].add_cuttings(cuttings);
    return cuttings;
}

}  // namespace canfdcom::learn
