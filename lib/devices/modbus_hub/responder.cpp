#include "devices/modbus_hub/responder.hpp"

#include <algorithm>
#include <utility>

#include "codec/info_byte.hpp"
#include "devices/table.hpp"
#include "settings/limits.hpp"

namespace canfdcom::hub {
namespace {

// ID, info and data. The widths are our choice: with them the manual's 18 frames just fit a packet.
constexpr std::size_t monitored_frame_size = 4 + 1 + max_classic_length;
constexpr std::size_t most_monitored_frames = 18;

void append_monitored(Bytes& monitored, const Frame& frame) {
    // The manual has the nineteenth frame start the report afresh.
    if (monitored.size() == most_monitored_frames * monitored_frame_size) monitored.clear();
    monitored.resize(monitored.size() + monitored_frame_size);
    const auto record = std::span(monitored).last(monitored_frame_size);
    store_big_endian(record.first(4), frame.id);
    record[4] = info_byte(frame);
    std::ranges::copy(frame.payload(), record.begin() + 5);
}

}  // namespace

Memory Memory::of(const Settings& settings) {
    return {.serial = settings.serial,
            .can = {settings.extended, settings.single_shot, *settings.bitrate},
            .filter = settings.filter.allow};
}

Memory Memory::factory() {
    return of(factory_settings(find_device(device_table(), "modbus-hub")));
}

void Memory::apply_to(Settings& settings) const {
    settings.serial = serial;
    settings.extended = can.extended;
    settings.single_shot = can.single_shot;
    settings.bitrate = can.bitrate;
    settings.filter.allow = filter;
}

Bytes Responder::answer(ByteView packet) {
    const auto reply = obey(function_of(packet), data_of(packet));
    return reply ? make_packet(function_of(packet), *reply) : Bytes{};
}

void Responder::observe(const Frame& frame) {
    if (frame.fd || (memory_.filter && !matches(*memory_.filter, frame))) return;
    if (activity_.monitoring) append_monitored(activity_.monitored, frame);
    const std::uint32_t address = frame.id >> id_shift(frame.extended);
    if (activity_.detecting && address >= 1 && address <= 0xFF) {
        activity_.detected = {frame.extended, static_cast<Byte>(address), memory_.can.bitrate};
        activity_.detecting = false;
    }
}

std::optional<Bytes> Responder::obey(Function function, ByteView data) {
    switch (function) {
        case Function::serial_line:
            memory_.serial = parse_serial_line(data).value_or(memory_.serial);
            return std::nullopt;
        case Function::filter: {
            auto list = parse_filter(data);
            if (!list) return std::nullopt;
            memory_.filter = std::move(list);
            return Bytes{};
        }
        case Function::write_version:
            if (std::ranges::any_of(data, [](Byte c) { return c > 0x7F; })) return std::nullopt;
            memory_.version = as_text(data);
            return Bytes{};
        default:
            if (data.size() > 1) return std::nullopt;
            return data.empty() ? obey(function) : obey(function, data[0]);
    }
}

std::optional<Bytes> Responder::obey(Function function) {
    switch (function) {
        case Function::read_version: return Bytes(memory_.version.begin(), memory_.version.end());
        case Function::read_detected:
            return detected_data(activity_.detected.value_or(DetectedNode{.bitrate = bitrates[0]}));
        case Function::erase: memory_ = Memory::factory(); [[fallthrough]];
        case Function::restart: activity_ = {}; return Bytes{};
        default: return std::nullopt;
    }
}

std::optional<Bytes> Responder::obey(Function function, Byte value) {
    CanSettings& can = memory_.can;
    // A setting's reply is the value now set, which shows the host that a bad one was ignored.
    const auto set_switch = [&](bool& setting) {
        if (value <= 1) setting = value == 1;
        return Bytes{static_cast<Byte>(setting)};
    };
    if (function == Function::frame_type) return set_switch(can.extended);
    if (function == Function::send_mode) return set_switch(can.single_shot);
    if (function == Function::bitrate) {
        if (value < bitrates.size()) can.bitrate = bitrates[value];
        return Bytes{rate_code(can.bitrate)};
    }
    if (value > 1) return std::nullopt;
    switch (function) {
        case Function::link:
            if (value == login_mark) return login_data(can);
            return heartbeat_data({.monitored = std::exchange(activity_.monitored, {})});
        case Function::monitor:
            activity_.monitoring = value == start_monitor;
            activity_.monitored.clear();
            return Bytes{activity_.monitoring ? started : stopped};
        case Function::detect:
            activity_.detecting = value == start_detection;
            return Bytes{activity_.detecting ? started : stopped};
        default: return std::nullopt;
    }
}

}  // namespace canfdcom::hub
