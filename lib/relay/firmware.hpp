#pragma once

#include "relay/converter.hpp"

namespace canfdcom {

/// The file in which an emulated device keeps its settings.
struct StateFile {
    std::string path{};  // empty to keep nothing
    Say warn = [](const Message&) {};
};

/// What an emulated device does besides converting. By default it does nothing else.
class Firmware {
public:
    Firmware() = default;
    Firmware(const Firmware&) = delete;
    Firmware& operator=(const Firmware&) = delete;
    virtual ~Firmware() = default;

    void power_up(Converter& converter) {
        converter_ = &converter;
        on_power_up();
    }

    /// May change how the host's bytes are read.
    virtual void adjust(Reading& /*reading*/) const {}

    /// Sees the host's bytes first, and returns those that are left to convert.
    virtual ByteView on_bytes(ByteView bytes, Instant /*now*/) { return bytes; }

    // From the host, once decoded.
    virtual void on_frame(const FrameEvent& event) {
        converter().take_from_host(event.frame, event.record);
    }
    virtual void on_packet(ByteView /*packet*/) {}
    virtual void on_damage() {}
    virtual void on_disconnected() {}

    // From the bus: first each frame, and then those that pass the filter.
    virtual void on_frame_heard(const Frame& /*frame*/) {}
    virtual void on_frame_accepted(const Frame& frame, std::uint64_t line, Instant /*now*/) {
        converter().send_to_host(frame, line);
    }

    /// Whether frames from the bus are of use only while a host is there.
    virtual bool needs_host() const { return true; }

    /// Whether the host has turned frames off, as it does during a set-up. A file then waits.
    virtual bool is_closed() const { return false; }

    virtual void tick(Instant /*now*/) {}
    virtual Deadline deadline() const { return std::nullopt; }

protected:
    virtual void on_power_up() {}

    Converter& converter() const { return *converter_; }
    const Settings& settings() const { return converter_->settings(); }
    Tally& tally() const { return converter_->tally(); }

private:
    Converter* converter_ = nullptr;
};

}  // namespace canfdcom
