#include "cli/messages.hpp"
#include "cli/relay_options.hpp"
#include "cli/settings_options.hpp"
#include "relay/host.hpp"

namespace canfdcom {
namespace {

struct Options {
    RelayOptions relay;
    SettingsOptions settings;
};

void declare(Command& command, Options& options) {
    SettingsOptions& settings = options.settings;
    settings.declare_conversion(command);
    settings.declare(command, "--bitrate", "RATE",
                     "The bit rate of the bus, which paces what is sent;\n"
                     "an adapter that takes a bit rate is set to it");
    settings.declare(command, "--data-bitrate", "RATE", "The same for the data phase of CAN FD");
    settings.declare(command, "--listen-only", "",
                     "Send nothing, and silence the adapter if we can");
    settings.declare_serial_line(command);
    declare_relay_options(command, options.relay);
    command.option(
        "--capture", "FILE", [&](const std::string& path) { options.relay.capture_path = path; },
        "Keep the serial bytes, for canfdcom-decode");
    command.examples({"canfdcom-bridge -d usb-can-a --bitrate 500k /dev/ttyUSB0",
                      "canfdcom-bridge -m fixed13 tcp://192.168.0.7:10001 vcan0",
                      "canfdcom-bridge -p unit.toml /dev/ttyUSB0 slcan:pty:/tmp/slcan",
                      "echo 123#1122 | canfdcom-bridge -m fixed13 --linger 100 /dev/ttyS0"});
    options.relay.warns_of_load = true;
}

ExitStatus run(const Options& options) {
    const Settings settings = options.settings.resolve();
    const Problems warnings = Host::check(settings);
    check_relay_options(options.relay);
    for (const Problem& warning : warnings) warn(warning.reason);

    Tally tally(say);
    Relay relay(options.relay, settings.serial, tally);
    Host host(settings, relay.surroundings());
    return run_relay(relay, host, Flow::from_can);
}

}  // namespace
}  // namespace canfdcom

int main(int argc, char** argv) {
    using namespace canfdcom;
    Options options;
    return run_tool(
        {"canfdcom-bridge", "Send and receive CAN frames through a serial-CAN converter.",
         [&](Command& command) { declare(command, options); }, [&] { return run(options); }},
        argc, argv);
}
