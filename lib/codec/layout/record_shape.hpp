#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include "codec/layout/layout.hpp"

// A record has only two things that vary in size: the parts that differ in an extended frame, and
// exact data. So a layout compiles into two shapes, in which every field has a known place.

namespace canfdcom::layout {

/// Fields are read as words of eight bytes, so this much must be readable after a record.
inline constexpr std::size_t word_size = 8;

inline std::uint64_t load_word(const Byte* at) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    return std::endian::native == std::endian::big ? std::byteswap(word) : word;
}

/// A place in a record without escapes. It moves with the size of exact data, if it comes after it.
struct Place {
    std::uint16_t offset = 0;
    std::uint16_t after_data = 0;  // a mask, all ones or none

    std::size_t with(std::size_t data_size) const { return offset + (data_size & after_data); }
};

/// A field at its place. One that the layout lacks reads as 0, so reading needs no branch.
struct Slot {
    Place place{};
    Byte shift = 0;  // of the word that starts at the place
    bool is_big = false;
    std::uint64_t most = 0;
    std::uint64_t no = 0;
    std::uint64_t yes = 1;

    explicit operator bool() const { return most != 0; }

    std::uint64_t read(const Byte* record, std::size_t data_size = 0) const {
        const std::uint64_t word = load_word(record + place.with(data_size));
        return (is_big ? std::byteswap(word) : word) >> shift & most;
    }

    /// The same, with no byte read beyond the record, which has a word at least.
    std::uint64_t read_within(ByteView record, std::size_t data_size) const {
        const std::size_t at = place.with(data_size);
        const std::size_t start = std::min(at, record.size() - word_size);
        const std::uint64_t word = load_word(&record[start]) >> 8 * (at - start);
        return (is_big ? std::byteswap(word) : word) >> shift & most;
    }

    /// The field's bits must be zero so far.
    void write(Byte* record, std::size_t data_size, std::uint64_t value) const {
        Byte* const at = record + place.with(data_size);
        const std::uint64_t bits = (value & most) << shift;
        std::uint64_t word = load_word(at) | (is_big ? std::byteswap(bits) : bits);
        if constexpr (std::endian::native == std::endian::big) word = std::byteswap(word);
        std::memcpy(at, &word, sizeof word);
    }

    /// The byte that holds the field's highest bit.
    std::size_t top_byte(std::size_t data_size) const {
        const std::size_t index = (shift + std::bit_width(most | 1) - 1) / 8;
        return place.with(data_size) + (is_big ? word_size - 1 - index : index);
    }
};

/// Eight bytes in which some bits are constant.
struct ConstantWord {
    Place place{};
    std::uint64_t mask = 0;
    std::uint64_t value = 0;
};

struct CheckStep {
    Check check = Check::sum;
    Place at{};
    Place from{};
    Place to{};

    std::uint32_t expected(const Byte* record, std::size_t data_size) const {
        return compute(check, {record + from.with(data_size), record + to.with(data_size)});
    }

    std::uint32_t found(const Byte* record, std::size_t data_size) const {
        return load_little_endian({record + at.with(data_size), size_of(check)});
    }
};

struct Shape {
    /// `format` has no faults.
    Shape(const Format& format, bool is_extended);

    Slot id, extended, remote, fd, brs, length, time, bus;
    std::size_t uncounted = 0;  // what the length counts besides the data
    std::size_t data_at = 0;
    std::size_t size = 0;  // without exact data

    std::vector<ConstantWord> constants;
    std::vector<CheckStep> checks;

    std::vector<Place> starts;  // of each part, and then the end

    // Which bits are constant, and their values, in a record with no exact data.
    Bytes mask;
    Bytes value;

    /// The index of the part that holds a byte.
    std::size_t part_at(std::size_t index, std::size_t data_size) const;

private:
    void add_number(const Number& number, Place place);
    void add_constant_words(std::size_t from, std::size_t to, std::uint16_t after_data);
};

}  // namespace canfdcom::layout
