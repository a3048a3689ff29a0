#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "signals/scale.hpp"

namespace canfdcom {

/// A signal's bits as a number. Those of a signed signal are extended to 64.
using Raw = std::uint64_t;

/// Of a name, a unit or a label, in bytes.
inline constexpr std::size_t longest_signal_text = 1024;

struct Label {
    Raw raw = 0;
    std::string text;
};

struct RawRange {
    Raw first = 0;
    Raw last = 0;
};

/// Its texts are UTF-8 without control characters, and its name needs no quotes in JSON or CSV.
struct Signal {
    enum class Type { unsigned_integer, signed_integer, floating };

    std::string name;
    std::string unit;
    unsigned start_bit = 0;  // the lowest if little-endian, else the highest; 0 is a byte's lowest
    unsigned length = 1;     // 32 or 64 if floating
    bool big_endian = false;
    Type type = Type::unsigned_integer;
    Scale scale{};
    double minimum = 0;
    double maximum = 0;
    std::optional<Raw> start_value{};
    std::vector<Label> labels{};  // in order of raw
    // It is present only if this signal of its message is, and has one of these values.
    std::optional<std::size_t> multiplexer{};
    std::vector<RawRange> selected_by{};
    bool is_multiplexer = false;
    bool is_shown = true;

    bool is_signed() const { return type == Type::signed_integer; }
    Raw mask() const { return ~Raw{0} >> (64 - length); }

    /// The first bit in the order in which the signal runs through the bytes.
    unsigned first_place() const { return big_endian ? start_bit ^ 7 : start_bit; }

    /// How many bytes a message needs to hold all of it.
    std::size_t bytes_needed() const { return (first_place() + length + 7) / 8; }

    /// The lowest `length` bits as a Raw.
    Raw extend(Raw bits) const {
        const Raw sign = is_signed() ? Raw{1} << (length - 1) : 0;
        return ((bits & mask()) ^ sign) - sign;
    }

    /// `data` must have bytes_needed().
    Raw read(ByteView data) const;
    void write(std::span<Byte> data, Raw raw) const;

    bool is_selected_by(Raw multiplexer_value) const;

    /// Empty if the value has none.
    std::string_view label_of(Raw raw) const;

    /// For comparing. put_value() has every digit.
    double value_of(Raw raw) const;

    /// Writes at most longest_value characters, and returns the end. A float may be `nan` or `inf`.
    char* put_value(char* out, Raw raw) const;
    std::string format_value(Raw raw) const;

    /// Files write [0|0] for no range.
    bool has_range() const { return minimum < maximum || (minimum == maximum && minimum != 0); }

    /// Allows for a factor that was rounded: 255 * 0.3922 is within [0|100].
    bool is_in_range(Raw raw) const;

    /// The bits of a floating signal that holds `number`, before scaling.
    Raw float_bits(double number) const;
};

}  // namespace canfdcom
