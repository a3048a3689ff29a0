#include "devices/usb_can_a/packets.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom::usbcan {
namespace {

constexpr std::size_t body_start = 3;
constexpr std::size_t id_size = 4;

// Where the fields lie in the body of a settings packet.
constexpr std::size_t rate_at = 0;
constexpr std::size_t frame_type_at = 1;
constexpr std::size_t code_at = 2;
constexpr std::size_t mask_at = 6;
constexpr std::size_t mode_at = 10;
constexpr std::size_t single_shot_at = 11;

constexpr Byte both_frame_types = 1;
constexpr Byte extended_frames_only = 2;
constexpr Byte mode_loopback = 1;
constexpr Byte mode_silent = 2;

Byte index_of(std::span<const std::uint32_t> rates, std::uint32_t rate, std::string_view what) {
    const auto found = std::ranges::find(rates, rate);
    if (found == rates.end())
        throw UsageError(fmt::format("usb-can-a does not support the {} {}", what, rate));
    return static_cast<Byte>(found - rates.begin());
}

bool obey_settings(const Mode* mode, ByteView body, Settings& settings) {
    const std::size_t rate = body[rate_at] - std::size_t{1};
    if (rate >= bitrates.size() || body[mode_at] > (mode_loopback | mode_silent)) return false;
    settings.mode = mode;
    settings.bitrate = bitrates[rate];
    settings.filter.extended_only = body[frame_type_at] == extended_frames_only;
    settings.filter.code = load_little_endian(body.subspan(code_at, id_size));
    settings.filter.mask = load_little_endian(body.subspan(mask_at, id_size));
    settings.loopback = (body[mode_at] & mode_loopback) != 0;
    settings.listen_only = (body[mode_at] & mode_silent) != 0;
    settings.single_shot = body[single_shot_at] != 0;
    return true;
}

/// The list does not say whether an ID is extended, so its size decides.
IdList read_id_list(ByteView body) {
    IdList list;
    for (std::size_t i = 0; i < body[0]; ++i) {
        const std::uint32_t id = load_little_endian(body.subspan(1 + id_size * i, id_size));
        list.push_back(IdRule::single(id, id > max_standard_id));
    }
    return list;
}

}  // namespace

bool needs_settings_packet(const Settings& profile) {
    constexpr std::array keys = {"mode",     "bitrate",       "single-shot", "listen-only",
                                 "loopback", "extended-only", "code",        "mask"};
    return std::ranges::any_of(keys, [&](const char* key) { return profile.is_given(key); });
}

Bytes settings_packet(const Settings& settings) {
    if (!settings.bitrate) {
        throw UsageError("usb-can-a takes its settings only with a bit rate; set bitrate too");
    }
    std::array<Byte, single_shot_at + 1> body{};
    body[rate_at] = index_of(bitrates, *settings.bitrate, "bit rate") + 1;
    body[frame_type_at] = settings.filter.extended_only ? extended_frames_only : both_frame_types;
    store_little_endian(std::span{body}.subspan(code_at, id_size),
                        settings.filter.code.value_or(0));
    store_little_endian(std::span{body}.subspan(mask_at, id_size),
                        settings.filter.mask.value_or(0));
    body[mode_at] =
        (settings.loopback ? mode_loopback : 0) | (settings.listen_only ? mode_silent : 0);
    body[single_shot_at] = settings.single_shot ? 1 : 0;
    return make_packet(settings.mode == &modes::usbcan20 ? PacketType::settings_usbcan20
                                                         : PacketType::settings_usbcan,
                       body);
}

std::optional<Bytes> id_list_packet(const FilterSettings& filter) {
    if (!filter.allow && !filter.block) return std::nullopt;
    const IdList& list = filter.allow ? *filter.allow : *filter.block;
    if (list.size() > most_listed_ids || !std::ranges::all_of(list, &IdRule::is_single)) {
        throw UsageError(
            fmt::format("the list of a usb-can-a holds up to {} single IDs, and no range or mask",
                        most_listed_ids));
    }
    Bytes body(1 + id_size * list.size(), static_cast<Byte>(list.size()));
    for (std::size_t i = 0; i < list.size(); ++i) {
        store_little_endian(std::span{body}.subspan(1 + id_size * i, id_size), list[i].id);
    }
    return make_packet(filter.allow ? PacketType::allow_list : PacketType::block_list, body);
}

Bytes baud_packet(std::uint32_t baud) {
    return make_packet(PacketType::serial_baud, std::array{index_of(bauds, baud, "baud rate")});
}

Duration deaf_time(std::uint32_t baud) {
    // Its LEDs blink once for each baud code. Behind a serial server the baud may be unknown.
    const auto code = std::ranges::find(bauds, baud) - bauds.begin();
    return 700ms * (code < std::ssize(bauds) ? code + 1 : 1);
}

Duration waking_time(std::uint32_t baud) {
    return std::max<Duration>(deaf_time(baud), 2850ms);
}

Bytes status_packet(const Status& status) {
    return make_packet(PacketType::status,
                       std::array{status.receive_errors, status.transmit_errors});
}

Status read_status(ByteView packet) {
    return {packet[body_start], packet[body_start + 1]};
}

bool obey(ByteView packet, Settings& settings) {
    const ByteView body = packet.subspan(body_start);
    switch (type_of(packet)) {
        case PacketType::settings_usbcan: return obey_settings(&modes::usbcan, body, settings);
        case PacketType::settings_usbcan20: return obey_settings(&modes::usbcan20, body, settings);
        case PacketType::serial_baud:
            if (body[0] >= bauds.size()) return false;
            settings.serial.baud = bauds[body[0]];
            return true;
        case PacketType::allow_list:
            settings.filter.allow = read_id_list(body);
            settings.filter.block.reset();
            return true;
        case PacketType::block_list:
            settings.filter.allow.reset();
            settings.filter.block = read_id_list(body);
            return true;
        default: return false;
    }
}

}  // namespace canfdcom::usbcan
