#pragma once

#include <array>

#include "can/frame.hpp"

// The learner's first question is only how long each record is. Offsets here count from an anchor,
// which is some place that every record has. Where a record starts is settled later.

namespace canfdcom::learn {

/// An extended ID takes this many bytes more, if the ID's size varies.
inline constexpr int widening = 2;

inline constexpr int shortest_record = 3;
inline constexpr int longest_record = 112;

/// The most bytes that a record has besides its data.
inline constexpr int most_overhead = 40;

/// How a byte can hold a length.
struct LengthForm {
    unsigned low = 0;
    unsigned width = 0;  // zero if there is no length
    bool is_dlc = false;

    constexpr unsigned mask() const { return ((1U << width) - 1) << low; }

    constexpr int read(Byte byte) const {
        const unsigned value = (byte & mask()) >> low;
        return static_cast<int>(is_dlc ? length_of_dlc[value] : value);
    }
};

/// The more usual come first.
inline constexpr std::array<LengthForm, 12> length_forms = {{{0, 4},
                                                             {4, 4},
                                                             {0, 7},
                                                             {0, 4, true},
                                                             {4, 4, true},
                                                             {0, 5},
                                                             {1, 4},
                                                             {2, 4},
                                                             {3, 4},
                                                             {1, 7},
                                                             {0, 6},
                                                             {3, 5}}};

/// A bit that is tested for a value. With no mask the test always fails.
struct BitTest {
    int offset = 0;
    Byte mask = 0;
    bool value = true;
};

inline Byte byte_at(ByteView bytes, std::ptrdiff_t at) {
    return at >= 0 && at < std::ssize(bytes) ? bytes[at] : 0;
}

inline bool holds(BitTest test, ByteView bytes, std::ptrdiff_t anchor) {
    return test.mask != 0 &&
           ((byte_at(bytes, anchor + test.offset) & test.mask) != 0) == test.value;
}

struct SizeRule {
    int base = 0;
    LengthForm length{};
    int length_at = 0;
    BitTest is_wide{};
    bool id_moves_length = false;
    BitTest is_remote{};  // and so has no data

    int length_in(ByteView bytes, std::ptrdiff_t anchor, bool wide) const {
        return length.read(
            byte_at(bytes, anchor + length_at + (wide && id_moves_length ? widening : 0)));
    }

    int size_if(ByteView bytes, std::ptrdiff_t anchor, bool wide, bool remote) const {
        return base + (wide ? widening : 0) + (remote ? 0 : length_in(bytes, anchor, wide));
    }

    /// From this anchor to the next.
    int size_at(ByteView bytes, std::ptrdiff_t anchor) const {
        return size_if(bytes, anchor, holds(is_wide, bytes, anchor),
                       holds(is_remote, bytes, anchor));
    }
};

}  // namespace canfdcom::learn
