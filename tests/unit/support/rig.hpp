#pragma once

// A bridge or an emulator whose clock, port and bus belong to the test. The fuzzers use it too.

#include "base/hex.hpp"
#include "cli/messages.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "logs/readers/candump_line.hpp"
#include "relay/converter.hpp"
#include "relay/host.hpp"
#include "settings/limits.hpp"
#include "settings/profile.hpp"

namespace canfdcom::test {

/// `profile` is TOML.
inline Settings settings_of(std::string_view profile) {
    Draft draft{device_table()};
    read_profile("profile", as_bytes(profile), draft);
    complete_and_check(draft);
    throw_if_any(draft.faults);
    return draft.settings;
}

/// Something that left the SerialEnd, and how long after the start.
template <typename What>
struct Event {
    Duration time;
    What what;
};

/// `Kind` is Host or Converter.
template <typename Kind>
class Rig : SerialEnd::Outlet {
public:
    explicit Rig(const Settings& settings, Medium medium = Medium::pseudo_terminal,
                 const SerialEndOptions& options = {})
        : serial_end(make(settings, {*this, tally, medium, options})) {
        serial_end.on_connected();
        turn();
    }

    void from_port(ByteView bytes) {
        serial_end.on_bytes(bytes, now_);
        turn();
    }
    void from_port(std::string_view hex) { from_port(parse_hex_bytes(hex).value_or(Bytes{})); }

    void from_bus(const Frame& frame) {
        serial_end.on_bus_frame(frame, 0, now_);
        turn();
    }
    void from_bus(std::string_view line) { from_bus(read_candump_line(line).frame); }

    /// Lets time pass with a quiet port, waking whenever the SerialEnd asks for it.
    void wait(Duration duration) {
        const Instant end = now_ + duration;
        while (is_due(deadline(), end)) {
            now_ = std::max(now_, deadline().value_or(end));
            serial_end.on_quiet(now_);
            turn();
        }
        now_ = end;
    }

    /// Lets time pass in which the process does not run.
    void stall(Duration duration) { now_ += duration; }

    Deadline deadline() {
        const SendQueue& queue = serial_end.outgoing();
        return earliest({serial_end.quiet_deadline(), serial_end.tick_deadline(),
                         queue.empty() ? Deadline{} : queue.free_at()});
    }

    std::string messages;
    Tally tally{[this](const Message& message) {
        messages += (message.severity == Severity::warning ? "warning: " : "") +
                    with_advice(message) + '\n';
    }};
    Kind serial_end;
    std::vector<Event<Frame>> bus;
    std::vector<Event<Bytes>> port;  // one for each record

private:
    static Kind make(const Settings& settings, const SerialEnd::Context& context) {
        const Driver& driver = driver_of(settings.model());
        if constexpr (std::is_same_v<Kind, Host>) {
            return Host(settings, context, driver.setup);
        } else {
            Settings stored = settings;  // the firmware may change them
            auto firmware = driver.make_firmware(stored, {});
            return Converter(stored, context, std::move(firmware));
        }
    }

    void to_bus(const Frame& frame) override { bus.push_back({now_ - start, frame}); }
    void set_serial_line(const SerialLine& /*line*/) override {}

    void turn() {
        serial_end.tick(now_);
        SendQueue& queue = serial_end.outgoing();
        for (ByteView due = queue.due(now_, 1); !due.empty(); due = queue.due(now_, 1)) {
            port.push_back({now_ - start, {due.begin(), due.end()}});
            queue.for_each_beginning(due.size(), [&](ByteView record, unsigned frames) {
                serial_end.on_written(record, frames, now_);
            });
            tally.pass(Direction::sent, queue.consume(due.size(), now_));
        }
    }

    static constexpr Instant start{1h};
    Instant now_ = start;
};

}  // namespace canfdcom::test
