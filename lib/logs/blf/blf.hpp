#pragma once

#include <cstdint>
#include <string_view>

// Vector's BLF: a header, then objects. Most are containers, whose contents together are one more
// run of objects. All numbers are little-endian. The facts are those that python-can and Wireshark
// agree on.

namespace canfdcom::blf {

inline constexpr std::string_view file_signature = "LOGG";
inline constexpr std::string_view object_signature = "LOBJ";

/// Where a field starts, and its size.
struct Field {
    std::size_t at;
    std::size_t size;
};

namespace file {
inline constexpr std::size_t usual_size = 144;
inline constexpr Field header_size{4, 4};
inline constexpr Field version{12, 4};
inline constexpr Field size{16, 8};  // zero until the file is closed
inline constexpr Field unpacked_size{24, 8};
inline constexpr Field objects{32, 4};
// Year, month, day of the week, day, hour, minute, second, millisecond: two bytes each, local time.
inline constexpr Field start{40, 16};
inline constexpr Field stop{56, 16};
}  // namespace file

namespace object {
inline constexpr std::size_t base_size = 16;
inline constexpr std::size_t usual_header_size = 32;
inline constexpr Field header_size{4, 2};
inline constexpr Field header_version{6, 2};
inline constexpr Field size{8, 4};
inline constexpr Field type{12, 4};
inline constexpr Field time_unit{16, 4};
inline constexpr Field time{24, 8};

inline constexpr std::uint32_t ten_microseconds = 1;
inline constexpr std::uint32_t nanoseconds = 2;
}  // namespace object

enum class Type : std::uint32_t {
    message = 1,
    error = 2,
    container = 10,
    error_ext = 73,
    message_2 = 86,
    fd_message = 100,
    fd_message_64 = 101,
    fd_error_64 = 104,
    xl_message = 139,
};

namespace container {
inline constexpr std::size_t header_size = 32;
inline constexpr Field method{16, 2};
inline constexpr Field unpacked_size{24, 4};

inline constexpr std::uint32_t stored = 0;
inline constexpr std::uint32_t zlib = 2;
}  // namespace container

inline constexpr std::uint32_t extended_flag = 0x80000000;

// The fields below count from the end of the object's header.

/// Also message_2, and the start of fd_message.
namespace message {
inline constexpr Field channel{0, 2};
inline constexpr Field flags{2, 1};
inline constexpr Field dlc{3, 1};
inline constexpr Field id{4, 4};
inline constexpr std::size_t data = 8;

inline constexpr unsigned direction_bits = 0x0F;
inline constexpr unsigned remote_flag = 0x80;
}  // namespace message

namespace fd_message {
inline constexpr Field flags{13, 1};
inline constexpr Field length{14, 1};
inline constexpr std::size_t data = 20;

inline constexpr unsigned fd_flag = 1;
inline constexpr unsigned brs_flag = 2;
inline constexpr unsigned esi_flag = 4;
}  // namespace fd_message

namespace fd_message_64 {
inline constexpr Field channel{0, 1};
inline constexpr Field dlc{1, 1};
inline constexpr Field length{2, 1};
inline constexpr Field id{4, 4};
inline constexpr Field flags{12, 4};
inline constexpr Field direction{34, 1};
inline constexpr std::size_t data = 40;

inline constexpr unsigned remote_flag = 0x10;
inline constexpr unsigned fd_flag = 0x1000;
inline constexpr unsigned brs_flag = 0x2000;
inline constexpr unsigned esi_flag = 0x4000;
}  // namespace fd_message_64

inline constexpr unsigned sent = 1;
inline constexpr unsigned requested = 2;  // the frame follows as sent

}  // namespace canfdcom::blf
