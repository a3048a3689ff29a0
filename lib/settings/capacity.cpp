#include "settings/capacity.hpp"

namespace canfdcom {
namespace {

double seconds(Duration duration) {
    return std::chrono::duration<double>(duration).count();
}

/// A frame that the mode passes on by itself.
Frame sample_frame(const Conversion& conversion, std::size_t length) {
    Frame frame = conversion.configured_frame();
    frame.id = 0;
    frame.set_payload(Bytes(length, 0xFF));
    if (conversion.mode->make_whole) conversion.mode->make_whole(frame);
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
    const Framing framing = wire_of(conversion, Flow::from_can).framing;
    if (framing == Framing::content) return {};
    if (framing == Framing::crc_and_gap) return serial.time_of(3.5);
    if (settings.gap && *settings.gap >= serial.time_of(1)) return *settings.gap;
    return settings.model().usual_gap.value_or(serial.time_of(2));
}

void limit_to(Capacity& capacity, double frames_per_second, Capacity::Limit limit) {
    if (frames_per_second >= capacity.frames_per_second) return;
    capacity.frames_per_second = frames_per_second;
    capacity.limit = limit;
}

}  // namespace

std::optional<Capacity> capacity_of(const Settings& settings, std::optional<std::size_t> length) {
    if (settings.mode == nullptr || settings.mode->payload == Mode::Payload::registers)
        return std::nullopt;
    Conversion conversion = settings.conversion(Role::converter);
    conversion.head = conversion.tail = 0;  // they may be unknown, and only their size counts
    Capacity capacity;
    capacity.serial = settings.serial;
    capacity.mode = settings.mode->name;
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
