#pragma once

#include <string_view>

namespace canfdcom {

/// What the lines of a log show about the way that it writes bytes.
enum class RadixEvidence {
    hex,  // or the two readings give the same bytes
    decimal,
    either_in_lists,  // `[10, 20, 30]`
    either,           // `10 20 30`
};

/// A letter, a leading zero or 0x proves hex, and three digits prove decimal. If a log has both,
/// the lines vote.
RadixEvidence weigh_radix(std::string_view text);

}  // namespace canfdcom
