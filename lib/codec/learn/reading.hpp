#pragma once

#include <optional>

#include "codec/learn/segmentation.hpp"

namespace canfdcom::learn {

using Frames = std::vector<Frame>;
using Records = std::vector<ByteView>;

/// Where the records of a segmentation have their ID, their length and their data.
///
/// A column is a byte's index in a standard record from which the data was taken out.
struct Reading {
    enum class IdType { standard, extended, by_value, flagged };

    struct Length {
        std::size_t column = 0;
        LengthForm form{};
        int uncounted = 0;  // what it counts besides the data, in a standard record
        bool counts_wide_id = false;
    };

    int rotation = 0;  // from the anchor to the start of the record
    std::size_t columns = 0;
    std::size_t data_column = 0;  // the first one after the data
    std::size_t data_size = 0;    // zero if the data is exact
    std::optional<Length> length{};

    IdType id_type = IdType::standard;
    BitTest is_extended{};  // its offset is a column
    bool is_widened = false;
    std::size_t id_column = 0;
    std::size_t id_size = 0;  // in a standard record
    bool is_little = false;
    unsigned standard_low = 0;  // the lowest bit of each type of ID
    unsigned extended_low = 0;

    std::size_t known_found = 0;
    double oddness = 0;  // in bits: how unusual such a layout is
    double cost = 0;     // that, and the bits that change for no known reason

    /// The first column that a wide ID moves. The ID's columns are its two low bytes.
    std::size_t first_moved() const { return id_column + (is_little ? 2 : 0); }

    std::size_t extra(bool extended) const { return extended && is_widened ? widening : 0; }

    std::size_t place_of(std::size_t column, ByteView record, bool extended) const {
        if (column >= data_column) return record.size() - (columns - column);
        return column + (column >= first_moved() ? extra(extended) : 0);
    }

    /// Where the number that holds the ID starts.
    std::size_t place_of_id(ByteView record) const {
        return id_column < data_column ? id_column : record.size() - (columns - id_column);
    }

    std::uint32_t id_number_in(ByteView record, bool extended) const {
        const ByteView bytes = record.subspan(place_of_id(record), id_size + extra(extended));
        return is_little ? load_little_endian(bytes) : load_big_endian(bytes);
    }

    /// Where a column of the ID's number has its lowest bit.
    std::optional<unsigned> bit_in_id(std::size_t column) const {
        if (column < id_column || column >= id_column + id_size) return std::nullopt;
        return 8 * static_cast<unsigned>(is_little ? column - id_column
                                                   : id_column + id_size - 1 - column);
    }

    /// Whether the record has the form of an extended one.
    bool is_extended_in(ByteView record) const {
        if (id_type != IdType::flagged) return id_type != IdType::standard;
        const Byte byte = record[place_of(is_extended.offset, record, false)];
        return ((byte & is_extended.mask) != 0) == is_extended.value;
    }

    /// The ID, its type, the length and the data, or nothing if the record does not fit.
    std::optional<Frame> frame_in(ByteView record, bool extended) const;
};

/// The whole records among the segments.
Records records_of(ByteView capture, std::span<const Segment> segments, int rotation);

/// Whether the frames are the same but for the flags remote, FD and BRS.
bool may_be(const Frame& read, const Frame& known);

/// The likeliest readings of the segments, best first. `pauses` are the places in the capture at
/// which the line fell quiet. Each reading finds at least `least_known` of the known frames.
std::vector<Reading> find_readings(ByteView capture, std::span<const Segment> segments,
                                   std::span<const std::size_t> pauses, const Frames& known,
                                   std::size_t least_known);

}  // namespace canfdcom::learn
