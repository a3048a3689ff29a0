#include "settings/capacity.hpp"

#include "codec/modes.hpp"
#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom {
namespace {

double seconds(Duration duration) {
    return std::chrono::duration<double>(duration).count();
}

/// A frame that the mode passes on by itself. In the Modbus modes it is one whole message.
Frame sample_frame(const Conversion& conversion, std::size_t length) {
    constexpr Byte hub_single_segment = 0xC0;
    Frame frame = conversion.configured_frame();
    frame.id = 0;
    Bytes data(length, 0xFF);
    if (conversion.mode == Mode::modbus && length > 0) data[0] = 0;
    if (conversion.mode == Mode::modbus_hub && length >= modbus::shortest_message) {
        // The header takes the place of the address, which is the ID.
        data.resize(length - modbus::crc_size);
        data[0] = 0;
        modbus::append_crc(data);
        data[0] = hub_single_segment;
    }
    frame.set_payload(data);
    return frame;
}

std::size_t serial_size(const Conversion& conversion, const Frame& frame) {
    struct Counter final : SerialSink {
        void on_serial_frame(ByteView bytes) override { size += bytes.size(); }
        void on_refusal(const Refusal& /*refusal*/) override {}
        std::size_t size = 0;
    } counter;
    make_encoder(conversion, Flow::from_can, counter)->encode(frame, 0);
    return counter.size;
}

Duration gap_after_frame(const Conversion& conversion, const Settings& settings) {
    const SerialLine& serial = settings.serial;
    const Framing framing = framing_of(conversion, Flow::from_can);
    if (framing == Framing::content) return {};
    if (framing == Framing::crc_and_gap) return serial.time_of(3.5);
    if (settings.gap && *settings.gap >= serial.time_of(1)) return *settings.gap;
    return settings.driver().usual_gap.value_or(serial.time_of(2));
}

void limit_to(Capacity& capacity, double frames_per_second, Capacity::Limit limit) {
    if (frames_per_second >= capacity.frames_per_second) return;
    capacity.frames_per_second = frames_per_second;
    capacity.limit = limit;
}

}  // namespace

std::optional<Capacity> capacity_of(const Settings& settings, std::optional<std::size_t> length) {
    if (!settings.mode || settings.mode == Mode::modbus_slave) return std::nullopt;
    Conversion conversion = settings.conversion(*settings.mode, Role::converter);
    conversion.head = conversion.tail = 0;  // they may be unknown, and only their size counts
    Capacity capacity;
    capacity.serial = settings.serial;
    capacity.mode = name_of(*settings.mode);
    capacity.frame = sample_frame(conversion, length.value_or(max_length(conversion.fd)));
    capacity.serial_bytes = serial_size(conversion, capacity.frame);
    if (capacity.serial_bytes == 0) return std::nullopt;

    capacity.gap = gap_after_frame(conversion, settings);
    const Duration sending = settings.serial.time_of(static_cast<double>(capacity.serial_bytes));
    capacity.frames_per_second = 1 / seconds(sending + capacity.gap);

    const Device* device = settings.device;
    if (device == nullptr) return capacity;
    if (device->most_frames_per_second > 0) {
        limit_to(capacity, device->most_frames_per_second, Capacity::Limit::device);
    }
    if (device->paced_flow == Flow::from_can && settings.forward_interval > Duration{}) {
        limit_to(capacity, 1 / seconds(settings.forward_interval),
                 Capacity::Limit::forward_interval);
    }
    return capacity;
}

}  // namespace canfdcom
