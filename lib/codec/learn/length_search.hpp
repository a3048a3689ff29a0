#pragma once

#include "codec/learn/record_types.hpp"

namespace canfdcom::learn {

/// A guess at how much of a record is data, and at the field that says so.
struct Sizing {
    struct Field {
        std::size_t offset = 0;  // in a standard record: from its start, or from its last byte
        bool in_tail = false;
        bool is_moved = false;  // by a wide ID
        Reading::Length length{};
    };

    bool is_widened = false;
    std::size_t columns = 0;
    std::size_t data_size = 0;  // zero if the data is exact
    std::optional<Field> field{};
    double oddness = 0;
};

/// Those that give every record a length that a frame can have.
std::vector<Sizing> possible_sizings(const Records& records, const Typing& typing);

}  // namespace canfdcom::learn
