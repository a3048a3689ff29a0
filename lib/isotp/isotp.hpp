#pragma once

#include <optional>

#include "base/time.hpp"
#include "can/frame.hpp"

// ISO 15765-2 with normal addressing, in classic frames.

namespace canfdcom::isotp {

inline constexpr std::size_t longest_message = 4095;
inline constexpr std::size_t bytes_in_single_frame = 7;
inline constexpr std::size_t bytes_in_first_frame = 6;
inline constexpr std::size_t bytes_in_consecutive_frame = 7;

/// How long either side waits for the other's next frame: N_Bs and N_Cr.
inline constexpr Duration frame_timeout = 1s;

/// The high half of a frame's first byte.
enum class FrameType : Byte { single, first, consecutive, flow_control };
enum class FlowStatus : Byte { go_on, wait, overflow };

struct Address {
    std::uint32_t id = 0;
    bool extended = false;

    static Address of(const Frame& frame) { return {frame.id, frame.extended}; }
    bool operator==(const Address&) const = default;
};

struct Request {
    Address address;
    Bytes data;
};

/// Reads `7E0#22F190`. Throws UsageError.
Request parse_request(std::string_view text);

/// Nothing for a frame that cannot be ISO-TP.
std::optional<FrameType> type_of(const Frame& frame);

/// A frame that is padded to eight bytes. `nibble` is the low half of its first byte.
Frame make_frame(Address address, FrameType type, unsigned nibble, ByteView rest);

/// Whether every ECU takes a request to this address. Such a request must fit one frame.
bool is_functional(Address address);

/// Where the flow control for a reply goes.
Address flow_control_address(Address request, Address reply);

/// Where an ECU replies, if the request's address is one of those that OBD lays down.
std::optional<Address> usual_reply_address(Address request);

/// STmin. A reserved value means the longest time, as the standard says.
Duration separation_of(Byte code);

/// The code for the shortest time that is at least `separation`, as far as there is one.
Byte separation_code(Duration separation);

}  // namespace canfdcom::isotp
