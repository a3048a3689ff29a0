#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "cli/relay/relay_options.hpp"
#include "cli/settings_options.hpp"
#include "codec/mode.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "io/file.hpp"
#include "provision/at/firmware.hpp"
#include "settings/profile.hpp"

namespace canfdcom {
namespace {

struct Options {
    RelayArguments relay;
    SettingsOptions settings;
    std::string state_path;
    std::string command_set;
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
    command.option(
        "--commands", "FILE", [&](const std::string& path) { options.command_set = path; },
        "Answer the AT commands of this command set");
    settings.declare_serial_line(command);
    declare_relay_options(command, options.relay);
    command.examples({"canfdcom-emulate -d usb-can-a pty:/tmp/adapter",
                      "canfdcom-emulate -d can-module -m fixed13 listen://10001 < bus.log",
                      "canfdcom-emulate -p slave.toml /dev/ttyS0 can0"});
}

std::unique_ptr<Firmware> firmware_for(const Options& options, Settings& settings) {
    const Driver& driver = driver_of(settings.model());
    if (!options.state_path.empty() && (!driver.keeps_state || !options.command_set.empty()))
        throw UsageError("--state: applies only to --device " + devices_with_state());
    if (options.command_set.empty())
        return driver.make_firmware(settings, {options.state_path, warn});
    Problems faults;
    const at::CommandSet set = at::read_command_set(
        options.command_set, read_file(options.command_set, largest_profile), faults);
    throw_if_any(faults);
    return at::make_firmware(settings, set);
}

ExitStatus run(Options& options) {
    Settings settings = options.settings.resolve();
    // A converter that is about to be set up may be in any mode.
    if (settings.mode == nullptr && !options.command_set.empty())
        settings.mode = (settings.device != nullptr ? settings.device->modes : all_modes()).front();
    require_mode(settings);
    require_complete(settings.conversion(Role::converter));
    warn_of_idle_flags(settings);
    settle_relay_options(options.relay);
    std::unique_ptr<Firmware> firmware = firmware_for(options, settings);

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
