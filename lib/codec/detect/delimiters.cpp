#include "codec/detect/delimiters.hpp"

#include <algorithm>
#include <map>

#include "codec/modes/head_tail.hpp"

namespace canfdcom {

std::vector<Conversion> likely_delimiters(std::span<const Sample> samples, const Conversion& base) {
    Conversion conversion = base;
    conversion.mode = Mode::head_tail;
    if (base.head && base.tail) return {conversion};

    // Each place that could be a record, with the same head or nothing after it, casts a vote.
    using Delimiters = std::pair<Byte, Byte>;
    std::map<Delimiters, std::size_t> votes;
    Frame unused;
    for (const Sample& sample : samples) {
        for (ByteView rest = sample.bytes; !rest.empty(); rest = rest.subspan(1)) {
            const std::size_t size = head_tail::probe_between_delimiters(rest, unused).size;
            if (size == 0 || (size < rest.size() && rest[size] != rest[0])) continue;
            const Byte head = rest[0];
            const Byte tail = rest[size - 1];
            if (base.head.value_or(head) != head || base.tail.value_or(tail) != tail) continue;
            // Zeros are the padding of other modes.
            if (head != 0 || tail != 0) ++votes[{head, tail}];
        }
    }

    // Frames that repeat can be read with several pairs. Their trials show whether one is better.
    constexpr std::size_t most_trials = 4;
    std::vector<std::pair<Delimiters, std::size_t>> ranking(votes.begin(), votes.end());
    std::ranges::stable_sort(ranking, std::greater{}, [](const auto& row) { return row.second; });
    std::vector<Conversion> likely;
    for (const auto& [delimiters, count] : ranking) {
        if (likely.size() == most_trials || 4 * count < 3 * ranking.front().second) break;
        conversion.head = delimiters.first;
        conversion.tail = delimiters.second;
        likely.push_back(conversion);
    }
    return likely;
}

}  // namespace canfdcom
