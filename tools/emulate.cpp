#include "cli/messages.hpp"
#include "cli/relay_options.hpp"
#include "cli/settings_options.hpp"
#include "relay/converter.hpp"

namespace canfdcom {
namespace {

struct Options {
    RelayOptions relay;
    SettingsOptions settings;
};

void declare(Command& command, Options& options) {
    SettingsOptions& settings = options.settings;
    settings.declare_conversion(command);
    settings.declare(command, "--direction", Command::alternatives(direction_names),
                     "Which way frames pass (default both)");
    settings.declare(command, "--forward-interval", "MS",
                     "Queue frames, and release one this often");
    settings.declare(command, "--bitrate", "RATE", "The bit rate that it claims to run at");
    settings.declare_serial_line(command);
    declare_relay_options(command, options.relay);
    command.examples({"canfdcom-emulate -d usb-can-a pty:/tmp/adapter",
                      "canfdcom-emulate -d can-module -m fixed13 listen://10001 < bus.log",
                      "canfdcom-emulate -p slave.toml /dev/ttyS0 can0"});
}

ExitStatus run(const Options& options) {
    const Settings settings = options.settings.resolve();
    required_mode(settings);
    check_relay_options(options.relay);

    Tally tally(say);
    Relay relay(options.relay, settings.serial, tally);
    Converter converter(settings, relay.surroundings());
    return run_relay(relay, converter, Flow::to_can);
}

}  // namespace
}  // namespace canfdcom

int main(int argc, char** argv) {
    using namespace canfdcom;
    Options options;
    return run_tool(
        {"canfdcom-emulate", "Be a serial-CAN converter, with a host attached at PORT.",
         [&](Command& command) { declare(command, options); }, [&] { return run(options); }},
        argc, argv);
}
