#pragma once

#include <vector>

#include "codec/learn/size_rule.hpp"

namespace canfdcom::learn {

inline constexpr std::size_t fewest_records = 8;

/// One or two bytes that every record has. With none, every place may be an anchor.
struct Mark {
    std::array<Byte, 2> bytes{};
    std::size_t size = 0;

    bool is_at(ByteView capture, std::size_t at) const {
        return at + size <= capture.size() && (size < 1 || capture[at] == bytes[0]) &&
               (size < 2 || capture[at + 1] == bytes[1]);
    }
};

/// A way to cut a capture into records.
struct Cutting {
    SizeRule rule;
    Mark mark{};
    std::size_t start = 0;  // where to look for the first anchor
};

/// From one anchor to the next. The last may reach past the capture.
struct Segment {
    std::size_t start = 0;
    std::size_t size = 0;
};

struct Segmentation {
    std::vector<Segment> segments;
    double coverage = 0;  // the share of the bytes that are in segments
};

/// Cuttings for records that have a constant byte.
std::vector<Cutting> find_marked_cuttings(ByteView capture);

/// Cuttings for records that have none, and that state their length. This search is slow.
std::vector<Cutting> find_unmarked_cuttings(ByteView capture);

/// Cuttings into records of one size.
std::vector<Cutting> even_cuttings();

/// Applies the few cuttings that show the most regular records, best first. Noise gives none.
std::vector<Segmentation> best_segmentations(ByteView capture, std::span<const Cutting> cuttings);

}  // namespace canfdcom::learn
