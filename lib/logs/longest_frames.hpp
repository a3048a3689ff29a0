#pragma once

#include <algorithm>
#include <vector>

#include "can/frame.hpp"

namespace canfdcom {

/// The greatest length of each ID so far. If a log states no lengths, only this can show that its
/// last line was cut between two bytes. Of many thousand IDs, the least recent are forgotten.
class LongestFrames {
public:
    /// It runs for every frame, so it has no branch that the traffic could mispredict.
    void add(const Frame& frame) {
        const std::uint32_t hash = hash_of(frame, frame.remote);
        Pair& pair = pairs_[hash >> tag_bits];
        const std::uint32_t entry =
            hash << size_bits | std::max(size_in(pair, hash), size_of(frame));
        pair[1] = holds(pair[0], hash) ? pair[1] : pair[0];
        pair[0] = entry;
    }

    bool has_remote(const Frame& frame) const { return longest(frame, true) > 0; }

    /// Whether `frame` could be the start of a frame like an earlier one.
    bool has_longer(const Frame& frame) const {
        return longest(frame, frame.remote) > size_of(frame) ||
               (frame.length == 0 && !frame.remote && has_remote(frame));
    }

private:
    /// Each entry is the low bits of a hash, and a size. The other bits are the pair's index.
    using Pair = std::array<std::uint32_t, 2>;
    static constexpr unsigned size_bits = 8;
    static constexpr unsigned tag_bits = 19;

    /// No two IDs have the same.
    static std::uint32_t hash_of(const Frame& frame, bool remote) {
        return (frame.id << 2 | (frame.extended ? 2U : 0U) | (remote ? 1U : 0U)) * 0x9E3779B1U;
    }

    /// Never zero. `123##0` is longer than `123#`.
    static std::uint32_t size_of(const Frame& frame) {
        return 1U + std::max<std::uint32_t>(frame.length, frame.fd ? 1 : 0);
    }

    static bool holds(std::uint32_t entry, std::uint32_t hash) {
        return (entry ^ hash << size_bits) >> size_bits == 0;
    }

    static std::uint32_t size_in(const Pair& pair, std::uint32_t hash) {
        const auto size = [&](std::uint32_t entry) {
            return holds(entry, hash) ? entry & 0xFF : 0;
        };
        return std::max(size(pair[0]), size(pair[1]));
    }

    std::uint32_t longest(const Frame& frame, bool remote) const {
        const std::uint32_t hash = hash_of(frame, remote);
        return size_in(pairs_[hash >> tag_bits], hash);
    }

    std::vector<Pair> pairs_ = std::vector<Pair>(std::size_t{1} << (32 - tag_bits));
};

}  // namespace canfdcom
