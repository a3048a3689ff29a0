#pragma once

#include <string_view>

#include "logs/frame_writer.hpp"

// The words and signs that terminals put around the bytes.

namespace canfdcom {

enum class Meaning {
    unknown,
    received,
    sent,
    request,  // sent, unless another mark says otherwise
    answer,   // received, likewise
    filler,   // says nothing that we need: `hex`, `from`
    data,     // the bytes come next
    count,    // a number comes next
    unit,     // a number came before
    host,     // the computer, as in `DEV -> PC`
    device,   // the converter
    port,
    identity,  // what follows describes a device: `MAC`, `firmware`
    left_arrow,
    right_arrow,
    sign,     // punctuation
    garbage,  // what is left of bytes that were shown as text
};

Meaning meaning_of_word(std::string_view word);

/// A run of characters beyond ASCII, in UTF-8 or GBK.
Meaning meaning_of_signs(std::string_view signs);

constexpr Direction direction_of(Meaning meaning) {
    if (meaning == Meaning::received) return Direction::received;
    return meaning == Meaning::sent ? Direction::sent : Direction::unknown;
}

/// The direction that a cell or a column's name gives: `RX`, `Async Serial TX`.
Direction direction_in(std::string_view text);

}  // namespace canfdcom
