#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "cli/relay/relay_options.hpp"
#include "cli/settings_options.hpp"
#include "codec/mode.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "relay/firmware.hpp"

namespace canfdcom {
namespace {

struct Options {
    RelayArguments relay;
    SettingsOptions settings;
    std::string state_path;
};

std::string devices_with_state() {
    return list_of(names_of(device_table(),
                            [](const Device& device) { return driver_of(device).keeps_state; }));
}

void declare(Command& command, Options& options) {
    SettingsOptions& settings = options.settings;
    settings.declare_conversion(command);
    settings.declare(command, "--direction", Command::alternatives(flows_names),
                     "Which way frames pass (default both)");
    settings.declare(command, "--forward-interval", "TIME",
                     "Queue the frames, and forward one every TIME");
    settings.declare(command, "--bitrate", "RATE",
                     "The bit rate that the device is set to at the start");
    command.option(
        "--bus-bitrate", "RATE",
        [&](const std::string& text) { options.relay.serial_end.bus_bitrate = parse_rate(text); },
        "Pass frames only while the device is set to this bit rate");
    command.option(
        "--state", "FILE", [&](const std::string& path) { options.state_path = path; },
        devices_with_state() + ": keep the settings that a host writes");
    command.mark_as_output("--state");
    settings.declare_serial_line(command);
    declare_relay_options(command, options.relay);
    command.examples({"canfdcom-emulate -d usb-can-a pty:/tmp/adapter",
                      "canfdcom-emulate -d can-module -m fixed13 listen://10001 < bus.log",
                      "canfdcom-emulate -p slave.toml /dev/ttyS0 can0"});
}

ExitStatus run(Options& options) {
    Settings settings = options.settings.resolve();
    require_mode(settings);
    require_complete(settings.conversion(Role::converter));
    warn_of_idle_flags(settings);
    settle_relay_options(options.relay);
    if (!options.state_path.empty() && !driver_of(settings.model()).keeps_state) {
        throw UsageError("--state: applies only to --device " + devices_with_state());
    }
    std::unique_ptr<Firmware> firmware =
        driver_of(settings.model()).make_firmware(settings, {options.state_path, warn});

    return run_relay(options.relay, false, settings.serial, [&](const SerialEnd::Context& context) {
        return std::make_unique<Converter>(settings, context, std::move(firmware));
    });
}

}  // namespace
}  // namespace canfdcom

int main(int argc, char** argv) {
    using namespace canfdcom;
    Options options;
    return run_tool(
        {"canfdcom-emulate", "Act as a serial-CAN converter for the program at PORT.",
         [&](Command& command) { declare(command, options); }, [&] { return run(options); }},
        argc, argv);
}
