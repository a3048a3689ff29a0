#pragma once

#include <array>
#include <cstring>
#include <string>

#include "base/bytes.hpp"

namespace canfdcom {

inline constexpr std::uint32_t max_standard_id = 0x7FF;
inline constexpr std::uint32_t max_extended_id = 0x1FFFFFFF;
inline constexpr std::size_t max_classic_length = 8;
inline constexpr std::size_t max_fd_length = 64;

inline constexpr std::array<Byte, 16> length_of_dlc = {0, 1,  2,  3,  4,  5,  6,  7,
                                                       8, 12, 16, 20, 24, 32, 48, 64};

constexpr std::uint32_t max_id(bool extended) {
    return extended ? max_extended_id : max_standard_id;
}

constexpr std::size_t max_length(bool fd) {
    return fd ? max_fd_length : max_classic_length;
}

/// The largest DLC whose length is at most `length`.
constexpr Byte dlc_within(std::size_t length) {
    if (length <= max_classic_length) return static_cast<Byte>(length);
    Byte dlc = 15;
    while (length_of_dlc[dlc] > length) --dlc;
    return dlc;
}

/// How many of `length` bytes the fullest frame takes without padding.
constexpr std::size_t largest_length_within(std::size_t length, bool fd) {
    return length_of_dlc[dlc_within(length < max_length(fd) ? length : max_length(fd))];
}

constexpr bool is_valid_length(std::size_t length, bool fd) {
    return largest_length_within(length, fd) == length;
}

struct Frame {
    std::uint32_t id = 0;
    bool extended = false;
    bool remote = false;
    bool fd = false;
    bool brs = false;
    bool esi = false;
    Byte length = 0;  // of the data, or of the data that a remote frame asks for
    std::array<Byte, max_fd_length> data{};  // unspecified beyond payload()

    ByteView payload() const { return {data.data(), remote ? std::size_t{0} : length}; }

    void set_payload(ByteView bytes) {
        length = static_cast<Byte>(bytes.size());
        std::copy(bytes.begin(), bytes.end(), data.begin());
    }

    bool operator==(const Frame& other) const {
        return id == other.id && extended == other.extended && remote == other.remote &&
               fd == other.fd && brs == other.brs && esi == other.esi && length == other.length &&
               as_text(payload()) == as_text(other.payload());
    }
};

/// Three digits if standard and eight if extended, as can-utils writes it.
std::string format_id(std::uint32_t id, bool extended);

/// `standard classic`, `extended FD with BRS`
std::string describe_type(const Frame& frame);

}  // namespace canfdcom
