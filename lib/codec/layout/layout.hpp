#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codec/layout/check.hpp"
#include "codec/layout/line_pattern.hpp"

// How a converter writes a frame, as plain data. canfdcom-layout(5) describes the file that holds
// it.

namespace canfdcom::layout {

inline constexpr std::size_t most_parts = 32;       // also of patterns, and of entries in `skip`
inline constexpr std::size_t longest_record = 256;  // without escapes
inline constexpr std::size_t largest_number = 8;

struct Bits {
    unsigned high = 0;
    unsigned low = 0;

    static constexpr Bits all_of(std::size_t size) { return {8 * static_cast<unsigned>(size) - 1}; }

    constexpr unsigned width() const { return high - low + 1; }
    constexpr std::uint64_t most() const { return ~std::uint64_t{0} >> (64 - width()); }
    constexpr std::uint64_t mask() const { return most() << low; }

    bool operator==(const Bits&) const = default;
};

/// What some bits of a number mean.
enum class Meaning { id, extended, remote, fd, brs, length, dlc, time, bus, fixed, ignored };
inline constexpr std::array<std::string_view, 11> meaning_names = {
    "id", "extended", "remote", "fd", "brs", "length", "dlc", "time", "bus", "fixed", "ignored"};

constexpr std::string_view name_of(Meaning meaning) {
    return meaning_names[static_cast<std::size_t>(meaning)];
}

constexpr bool is_flag(Meaning meaning) {
    return meaning >= Meaning::extended && meaning <= Meaning::brs;
}

struct BitField {
    Meaning meaning = Meaning::ignored;
    Bits bits{};
    std::uint64_t no = 0;   // of a flag; also the value of fixed bits
    std::uint64_t yes = 1;  // of a flag

    bool operator==(const BitField&) const = default;
};

struct Number {
    std::size_t size = 1;
    bool is_little = false;
    std::vector<BitField> fields{};

    const BitField* find(Meaning meaning) const;
    bool operator==(const Number&) const = default;
};

/// Some parts in a row, by their indexes from 0. Both ends are included.
struct PartRange {
    std::size_t first = 0;
    std::size_t last = 0;

    bool contains(std::size_t part) const { return part >= first && part <= last; }
    bool operator==(const PartRange&) const = default;
};

struct Part {
    enum class Kind { constant, ignore, number, data, check };

    Kind kind = Kind::constant;
    Bytes constant{};
    std::size_t size = 0;  // of ignore, and of data unless it is exact

    Number number{};
    std::optional<Number> if_extended{};
    std::optional<PartRange> counts{};  // what a length counts, if not the data alone
    Duration unit{};                    // of a time

    bool has_remote_filler = false;

    Check check = Check::sum;
    PartRange covers{};

    bool is_exact_data() const { return kind == Kind::data && size == 0; }

    const Number& number_in(bool extended) const {
        return extended && if_extended ? *if_extended : number;
    }

    /// Zero for exact data.
    std::size_t size_in(bool extended) const;

    bool operator==(const Part&) const = default;
};

struct Escape {
    Byte byte = 0;
    Bytes before{};  // has `byte` too
    PartRange covers{};

    bool operator==(const Escape&) const = default;
};

/// A message that is no frame and no damage.
struct Skip {
    Bytes starts{};
    std::size_t size = 0;
    Bytes ends{};

    bool operator==(const Skip&) const = default;
};

/// The bytes of one flow: either records or lines.
struct Format {
    std::vector<Part> record{};
    std::optional<Escape> escape{};
    std::vector<Skip> skip{};

    std::vector<LinePattern> lines{};
    std::vector<LinePattern> skipped_lines{};

    /// The index of the first part that has the field, or the kind.
    std::optional<std::size_t> part_with(Meaning meaning) const;
    std::optional<std::size_t> part_of(Part::Kind kind) const;
};

struct Layout {
    Format from_can{};
    std::optional<Format> to_can{};
    std::optional<bool> extended{};  // where no field says
    std::string line_end = "\r\n";
    bool is_receive_only = false;

    const Format& format(Flow flow) const {
        return flow == Flow::to_can && to_can ? *to_can : from_can;
    }
};

struct RecordFault {
    std::optional<std::size_t> part;  // none if it is about the whole record
    std::string reason;
};

/// What keeps the records of `format` from being read and written.
std::vector<RecordFault> faults_of(const Format& format);

/// The layout as a file.
std::string to_toml(const Layout& layout);

}  // namespace canfdcom::layout
