#include "base/format.hpp"
#include "codec/modes/table.hpp"
#include "devices/can232/timing.hpp"
#include "settings/limits.hpp"

namespace canfdcom {
namespace {

void check_limits(const Settings& settings, Problems& faults) {
    if (!settings.gap ||
        (settings.mode != &modes::transparent && settings.mode != &modes::transparent_id))
        return;
    const double most = settings.mode == &modes::transparent ? 2 : 10;
    // A flag may describe a capture made at any baud.
    const SerialLine fastest = settings.serial;
    SerialLine slowest = settings.serial;
    if (!settings.is_given("baud") && settings.origin_of("gap").source == Origin::Source::flag)
        slowest.baud = settings.device->bauds.least;
    // The device counts whole characters, so half of one is rounding.
    if (settings.gap >= fastest.time_of(1.5) && settings.gap <= slowest.time_of(most + 0.5)) return;
    faults.push_back(settings.problem(
        "gap",
        fmt::format("in {0}, can232 takes a gap of {1} character times, which is {2:.3g} to "
                    "{3:.3g} ms at {4}",
                    settings.mode->name, most == 2 ? "2" : "2 to 10",
                    to_milliseconds(fastest.time_of(2)), to_milliseconds(slowest.time_of(most)),
                    slowest == fastest ? to_string(fastest) : "its baud rates")));
}

/// The manual rules these out. They are only warnings, because earlier versions accepted them.
void check_serial_line(const Settings& settings, Problems& warnings) {
    static constexpr std::array<std::uint32_t, 10> standard_bauds = {
        600, 1200, 2400, 4800, 9600, 14'400, 19'200, 38'400, 57'600, 115'200};
    if (const Rates standard{standard_bauds}; !standard.allows(settings.serial.baud)) {
        warnings.push_back(settings.problem(
            "baud", "can232 takes only standard baud rates, such as " + describe_bauds(standard)));
    }
    if (settings.serial.stop_bits != 1 &&
        (settings.mode == &modes::modbus || settings.mode == &modes::modbus_slave))
        warnings.push_back(settings.problem("stop-bits", "in Modbus, can232 uses 1 stop bit"));
}

void find_traps(const Settings& settings, Problems& warnings) {
    check_serial_line(settings, warnings);
    if (settings.mode != &modes::modbus_slave) {
        for (const char* key : {"address", "heartbeat", "send", "receive"}) {
            if (settings.is_given(key))
                warnings.push_back(settings.problem(key, "has no effect outside modbus-slave"));
        }
    } else if (settings.slave.send.empty() && settings.slave.receive.empty()) {
        warnings.push_back(
            settings.problem("mode", "no register is mapped; add send or receive under [slave]"));
    }
}

}  // namespace

Device can232_device() {
    using enum ProfileEntry::Whose;
    return {
        .name = "can232",
        .product = "iTEK CAN232/485",
        .aliases = {"CAN232/485", "CAN485", "itek"},
        .dialect = {.info_bits = Dialect::InfoBits::self_receive,
                    .ignores_top_id_bits = true,
                    .short_id_is_high = true},
        .modes = {&modes::transparent, &modes::transparent_id, &modes::fixed13, &modes::modbus,
                  &modes::modbus_slave},
        .own_modes = {&modes::modbus_slave},
        .keys = {"line", "btr", "id", "direction", "with-info", "with-id", "id-offset", "id-length",
                 "self-receive", "gap", "code", "mask", "dual", "address", "heartbeat", "send",
                 "receive"},
        .profile_entries = {{"self-receive"},  // it is part of each frame
                            {"gap", "0.174", example,
                             "ms of silence that end a serial frame; 2 characters if left out"},
                            {"mask", "0xFFFFFFFF", ours,
                             "a mask bit of 1 means ignore, so this accepts all IDs"}},
        .bauds = {.least = 600, .most = 115'200},
        .formats = {"8N1", "8E1", "8O1", "8N2"},
        .lines = {"rs232", "rs485"},
        .bitrates = classic_bitrates,
        .controller = &controllers::sja1000,
        .timing_tables = &can232::timing_tables,
        .longest_serial_frame = 255,
        .most_frames_per_second = 800,
        .check_limits = check_limits,
        .find_traps = find_traps,
        .way_into_configuration = "connect the CFG pin to GND, and power-cycle it",
    };
}

}  // namespace canfdcom
