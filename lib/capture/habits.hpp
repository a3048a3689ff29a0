#pragma once

#include <algorithm>
#include <bitset>
#include <map>
#include <string>

#include "text/time_stamp.hpp"

namespace canfdcom {

/// What a log's lines reveal about each other. The start of a log is read twice, first only to
/// learn these, so that its first line is read with the knowledge of those after it.
struct Habits {
    DateOrder date_order = DateOrder::day_first;
    bool date_order_is_known = false;
    bool has_nanoseconds = false;   // some versions of socat print microseconds in nine digits
    char between_time_and_hex = 0;  // then `,0123` after the seconds is no fraction

    /// The last time of day, up to the point before its fraction. Most lines share it.
    struct {
        std::string text;
        Duration time{};
        std::optional<Date> date;
    } last_second;

    /// Of a terminal log. Unless the user says decimal, a leading zero proves hex.
    enum class Radix { hex, seems_decimal, decimal } radix = Radix::hex;

    bool has_left_arrows = false;  // without them, `->` is only a separator
    bool has_offsets = false;
    bool offsets_restart = false;  // so each read has a dump of its own
    unsigned possible_radixes = 0b111;
    bool swaps_groups = false;  // as the text column shows
    bool keeps_groups = false;  // likewise

    /// Whether numbers that look like offsets advance by the bytes between them, as offsets do.
    struct {
        std::size_t even = 0;
        std::size_t uneven = 0;

        bool show_a_counter() const { return uneven > std::max<std::size_t>(even, 1); }
    } steps;

    /// Whether the first number after a line's marks counts the bytes after it.
    struct {
        std::size_t fits = 0;
        std::size_t misfits = 0;
        bool are_narrower = false;  // than the bytes, which have two digits
        std::bitset<128> counts;    // those that look like a byte, which may fit by chance

        bool are_possible() const { return misfits <= fits + 1; }
        bool are_certain() const {
            return (are_narrower || counts.count() >= 3) && fits >= 2 && fits > 4 * misfits;
        }
    } lengths;

    /// How often a read had the length that its line or header stated, and how often less.
    struct {
        std::size_t kept = 0;
        std::size_t broken = 0;

        bool mean_something_else() const { return broken > std::max<std::size_t>(kept, 2); }
    } stated_lengths;

    bool has_hex_without_colons = false;  // if not, a line such as 09:26:53 is three bytes
    bool has_dotted_hex = false;          // then `10.20` is two bytes, and no time
    bool has_directions = false;
    bool has_hex_literals = false;  // b'aac8', from Python's hexlify
    bool has_byte_literals = false;

    // An analyser's values without 0x.
    bool has_hex_values = false;
    bool has_decimal_values = false;

    /// Bytes by the unknown words before them; the empty label stands for lines without any.
    std::map<std::string, std::size_t> labels;

    bool has_prose = false;  // lines of words or times, and no data

    /// As the log spells them, by their lower-case names.
    std::map<std::string, std::string> ports;
    bool opens_a_device = false;  // then strace's other descriptors are not of interest
};

}  // namespace canfdcom
