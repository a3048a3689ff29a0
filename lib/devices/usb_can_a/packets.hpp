#pragma once

#include "codec/modes/usbcan_packet.hpp"
#include "settings/settings.hpp"

// Settings as the packets that a USB-CAN-A takes, and back.

namespace canfdcom::usbcan {

/// The adapter acknowledges nothing, and needs this long after a settings packet.
inline constexpr Duration settling_time = 100ms;

/// Mode, bit rate, code and mask, and the switches. Throws UsageError without one of its bit rates.
Bytes settings_packet(const Settings& settings);

/// Whether the profile has a key that travels in the settings packet, which needs a bit rate.
bool needs_settings_packet(const Settings& profile);

/// The stored allow-list or block-list, if the settings have one. An empty block-list turns the
/// list off. Throws UsageError for anything but single IDs.
std::optional<Bytes> id_list_packet(const FilterSettings& filter);

/// Throws UsageError for a baud that the adapter lacks.
Bytes baud_packet(std::uint32_t baud);

/// How long it hears nothing after power-up, an ID list or a change to this baud.
Duration deaf_time(std::uint32_t baud);

/// How long to go on asking an adapter that may just have been plugged in, and how often.
Duration waking_time(std::uint32_t baud);
inline constexpr Duration asking_interval = 100ms;

struct Status {
    Byte receive_errors = 0;
    Byte transmit_errors = 0;
};

/// With no errors, this is also the request.
Bytes status_packet(const Status& status = {});

// These take a whole, valid packet, as DecoderSink::on_packet passes it.

inline PacketType type_of(ByteView packet) {
    return static_cast<PacketType>(packet[2]);
}

Status read_status(ByteView packet);

/// Changes the settings as the adapter would. Returns false, and changes nothing, for a packet that
/// sets nothing or has a value that is not documented.
bool obey(ByteView packet, Settings& settings);

}  // namespace canfdcom::usbcan
