#pragma once

// Seeded layouts of binary records, and traffic for them.

#include "codec/layout/record_codec.hpp"
#include "traffic.hpp"

namespace canfdcom::test {

/// Any order of a start, a time, a counter, flags, a length, an ID, data, a check and an end.
layout::Layout make_layout(Dice& dice, bool may_escape);

struct Recording {
    Frames frames;
    std::vector<Bytes> records;

    Bytes joined() const;
};

/// `count` frames that the layout can carry, as a converter with a clock and a counter writes them.
Recording record_traffic(const layout::Layout& layout, Traffic traffic, std::size_t count,
                         Dice& dice);

}  // namespace canfdcom::test
