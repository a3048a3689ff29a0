#pragma once

#include "codec/learn/table.hpp"

namespace canfdcom::learn {

/// The layout that a reading leads to. It accepts little that the records did not show.
struct Draft {
    layout::Layout layout;
    double cost = 0;               // as for a Reading
    std::size_t unknown_bits = 0;  // that change, and have no meaning
    std::vector<Question> questions{};
    std::vector<std::string> notes{};
};

std::optional<Draft> draft_of(const Reading& reading, const Records& records, const Frames& known);

}  // namespace canfdcom::learn
