#pragma once

#include "codec/learn/reading.hpp"

namespace canfdcom::learn {

/// Which bits of a byte change, over some records.
struct ByteRange {
    Byte always = 0xFF;
    Byte ever = 0;

    void add(Byte byte) {
        always &= byte;
        ever |= byte;
    }

    unsigned changing() const { return ever & ~always & 0xFFU; }
};

/// The ranges of the bytes of some records, counted from either end.
struct RecordRanges {
    std::size_t count = 0;
    std::size_t shortest = longest_record;
    std::array<ByteRange, most_overhead + widening> head{};
    std::array<ByteRange, most_overhead + widening> tail{};  // the last byte first

    void add(ByteView record);
    int constant_bits() const;
};

/// A bit, by its byte's distance from the start of a record, or from its last byte.
struct FlagPlace {
    BitTest test;
    bool in_tail = false;
};

/// A guess at which records are extended.
struct Typing {
    Reading::IdType id_type = Reading::IdType::standard;
    std::vector<bool> is_extended{};       // for each record
    std::vector<FlagPlace> flags{};        // the bits that say exactly that
    std::array<RecordRanges, 2> ranges{};  // standard, extended
};

/// For each known frame, the indexes of the records that may hold it.
using Holders = std::vector<std::vector<std::size_t>>;

/// The data starts at `furthest_data` or before.
Holders find_holders(const Records& records, const Frames& known,
                     std::size_t furthest_data = longest_record);

/// The typings without a flag, and those with a flag that make the records of each type most alike.
std::vector<Typing> likely_typings(const Records& records, const Frames& known,
                                   const Holders& holders);

}  // namespace canfdcom::learn
