#pragma once

#include <cstddef>
#include <string_view>

#include "base/fault.hpp"

namespace canfdcom {

/// What is wrong with a record.
struct Flaw {
    std::string_view reason;  // a literal
    std::size_t culprit = 0;  // the index of the byte at fault
    FaultKind kind = FaultKind::invalid_record;
    const char* advice = "";  // its code
};

// Those that several modes find.

inline constexpr Flaw cut_short = {"the input ends inside a record", 0, FaultKind::incomplete};

constexpr Flaw wrong_checksum(std::size_t at) {
    return {"the checksum is wrong", at, FaultKind::bad_checksum};
}

inline constexpr std::string_view id_too_large = "the ID is too large for its frame type";
inline constexpr std::string_view length_over_8 = "the length is over 8";
inline constexpr std::string_view ends_before_id = "the serial frame ends before the ID does";
inline constexpr std::string_view flags_over_1 =
    "the extended and remote bytes must each be 0 or 1";

}  // namespace canfdcom
