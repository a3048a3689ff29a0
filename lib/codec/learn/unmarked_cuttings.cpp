// Finds size rules by trying them all. A wrong rule soon reads a length that no frame has.

#include <algorithm>
#include <bitset>

#include "codec/learn/segmentation.hpp"

namespace canfdcom::learn {
namespace {

constexpr int furthest_flag = 8;  // from the length
constexpr int most_base = 28;
constexpr std::size_t most_survivors = 32;

/// Whether the rule reads possible lengths, and several of them, for many records.
bool survives(ByteView capture, const SizeRule& rule, std::ptrdiff_t at) {
    constexpr std::size_t enough = 120;
    const bool may_be_fd = rule.length.width == 7;
    std::bitset<longest_record + 1> sizes;
    int least = longest_record;
    int most = 0;
    bool is_all_fd = may_be_fd;
    std::size_t count = 0;
    for (; count < enough && at + furthest_flag < std::ssize(capture); ++count) {
        const bool wide = holds(rule.is_wide, capture, at);
        const int length = rule.length_in(capture, at, wide);
        least = std::min(least, length);
        most = std::max(most, length);
        is_all_fd = is_all_fd && is_valid_length(length, true);
        // A length may count other bytes too, but four bits have no room for that.
        const bool is_classic = rule.length.width == 4 ? most <= 8 : most - least <= 8 + widening;
        const int size = rule.size_if(capture, at, wide, holds(rule.is_remote, capture, at));
        if (!(is_classic || is_all_fd) || size < shortest_record || size > longest_record)
            return false;
        sizes.set(size);
        at += size;
    }
    return count >= 2 * fewest_records && sizes.count() > 1;
}

std::vector<BitTest> tests_at(int offset, unsigned taken_bits) {
    std::vector<BitTest> tests;
    for (unsigned mask = 1; mask <= 0x80; mask <<= 1) {
        if ((mask & taken_bits) != 0) continue;
        tests.push_back({offset, static_cast<Byte>(mask), true});
        tests.push_back({offset, static_cast<Byte>(mask), false});
    }
    return tests;
}

// The next functions list rules without their base. The anchor is the length, or the flag for a
// wide ID if that comes first.

std::vector<SizeRule> plain_rules(LengthForm form) {
    return {{.length = form}};
}

std::vector<SizeRule> rules_with_wide_id(LengthForm form) {
    std::vector<SizeRule> rules;
    for (int distance = 0; distance <= furthest_flag; ++distance) {
        for (const BitTest& wide : tests_at(distance, distance == 0 ? form.mask() : 0))
            rules.push_back({.length = form, .is_wide = wide});
        for (const BitTest& wide : tests_at(0, distance == 0 ? 0xFF : 0)) {
            rules.push_back({0, form, distance, wide, false});
            if (distance > 2) rules.push_back({0, form, distance, wide, true});
        }
    }
    return rules;
}

std::vector<SizeRule> rules_with_remote_flag(LengthForm form) {
    std::vector<SizeRule> rules;
    for (int offset = -furthest_flag; offset <= furthest_flag; ++offset) {
        for (const BitTest& remote : tests_at(offset, offset == 0 ? form.mask() : 0)) {
            if (!remote.value) continue;
            rules.push_back({.length = form, .is_remote = remote});
            for (const BitTest& wide : tests_at(0, offset == 0 ? form.mask() | remote.mask : 0xFF))
                rules.push_back({.length = form, .is_wide = wide, .is_remote = remote});
        }
    }
    return rules;
}

void add_survivors(ByteView capture, std::span<const SizeRule> rules,
                   std::vector<Cutting>& cuttings) {
    constexpr std::ptrdiff_t starts = most_base + max_classic_length;
    // A rule that has once met a true anchor stays on them, so its first anchors prove little.
    constexpr int settling_steps = 2;
    const std::size_t enough = cuttings.size() + most_survivors;
    for (SizeRule rule : rules) {
        for (rule.base = 0; rule.base <= most_base; ++rule.base) {
            std::ptrdiff_t start = 0;
            while (start < starts && !survives(capture, rule, start)) ++start;
            if (start == starts) continue;
            for (int step = 0; step < settling_steps; ++step) start += rule.size_at(capture, start);
            cuttings.push_back({rule, {}, static_cast<std::size_t>(start)});
            if (cuttings.size() == enough) return;
        }
    }
}

}  // namespace

std::vector<Cutting> find_unmarked_cuttings(ByteView capture) {
    std::vector<Cutting> cuttings;
    for (const auto rules_for : {plain_rules, rules_with_wide_id, rules_with_remote_flag}) {
        for (const LengthForm& form : std::span{length_forms}.first(3))
            add_survivors(capture, rules_for(form), cuttings);
    }
    return cuttings;
}

}  // namespace canfdcom::learn
