#pragma once

#include <optional>

#include "base/serial_line.hpp"
#include "can/id_list.hpp"
#include "codec/modes/modbus/hub_packet.hpp"

// The data inside the Modbus hub's configuration packets, for both ends of the conversation.
// A parser returns nothing for data that the manual does not allow.

namespace canfdcom::hub {

inline constexpr SerialLine factory_line = {.baud = 57'600};

// The first data byte of Function::link.
inline constexpr Byte login_mark = 0;
inline constexpr Byte heartbeat_mark = 1;

// Replies say 0 for started and 1 for stopped, but the two requests disagree.
inline constexpr Byte started = 0;
inline constexpr Byte stopped = 1;
inline constexpr Byte start_monitor = 0;
inline constexpr Byte stop_monitor = 1;
inline constexpr Byte start_detection = 1;
inline constexpr Byte stop_detection = 0;

/// All that can be read back.
struct CanSettings {
    bool extended = false;
    bool single_shot = false;
    std::uint32_t bitrate = 0;

    bool operator==(const CanSettings&) const = default;
};

inline constexpr std::array<std::string_view, 11> status_names = {
    "receive-errors",      "transmit-errors",      "bus-state",
    "stuff-errors",        "form-errors",          "acknowledge-errors",
    "dominant-bit-errors", "recessive-bit-errors", "crc-errors",
    "send-timeout",        "single-shot-failures",
};

struct Heartbeat {
    std::array<Byte, status_names.size()> status{};
    Bytes monitored;  // frames, in a layout that the manual gets wrong
};

struct DetectedNode {
    bool extended = false;
    Byte id = 0;  // Modbus gives no node the address 0, so we take it for "none yet"
    std::uint32_t bitrate = 0;

    bool operator==(const DetectedNode&) const = default;
};

/// `bitrate` must be one of `bitrates`.
Byte rate_code(std::uint32_t bitrate);

/// Whether the hub can store the text as its version.
bool is_version(std::string_view text);

Bytes login_data(const CanSettings& settings);
std::optional<CanSettings> parse_login(ByteView data);

Bytes heartbeat_data(const Heartbeat& heartbeat);
std::optional<Heartbeat> parse_heartbeat(ByteView data);

Bytes detected_data(const DetectedNode& node);
std::optional<DetectedNode> parse_detected(ByteView data);

Bytes serial_line_data(const SerialLine& line);
/// Like the hub, replaces an unsupported baud rate with the factory value.
std::optional<SerialLine> parse_serial_line(ByteView data);

/// `list` must hold single IDs, and no more than fit a packet.
Bytes filter_data(const IdList& list);
std::optional<IdList> parse_filter(ByteView data);

struct FoundPacket {
    ByteView packet;

    /// It may yet turn out to be register data, of a Modbus message whose end has not come.
    bool doubtful = false;
};

/// The packets among Modbus traffic and noise, in order.
std::vector<FoundPacket> find_packets(ByteView bytes);

}  // namespace canfdcom::hub
