#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "cli/relay/relay_options.hpp"
#include "cli/relay/send_options.hpp"
#include "cli/settings_options.hpp"
#include "cli/signal_options.hpp"
#include "codec/mode.hpp"
#include "devices/driver.hpp"
#include "io/terminal.hpp"
#include "logs/long_message.hpp"
#include "relay/host.hpp"

namespace canfdcom {
namespace {

struct Options {
    RelayArguments relay;
    SettingsOptions settings;
    SendOptions send;
    SignalOptions signals;
    bool isotp = false;
    bool stats = false;
};

Duration parse_timeout(const std::string& text) {
    const Duration time = parse_time(text, TimeUnit::milliseconds, 0ms);
    if (is_digit(text.back()) && time > 0ms && time <= 60ms)
        warn(fmt::format("--timeout {0} means {0} ms; for seconds, write {0}s", text));
    return time;
}

void declare_task(Command& command, SendOptions& send, TaskOptions& task) {
    command.group("Request and reply");
    send.declare(command);
    command.repeatable_option(
        "--expect", "PATTERN",
        [&](const std::string& text) { task.expect.push_back(parse_pattern(text)); },
        "Wait for a frame that matches: 581, 580-5FF, 581#43xx10");
    command.option(
        "--timeout", "TIME", [&](const std::string& text) { task.timeout = parse_timeout(text); },
        "Stop this long after the adapter is set up: 10s, 500ms;\n"
        "a number without a unit is milliseconds");
}

void declare(Command& command, Options& options) {
    SettingsOptions& settings = options.settings;
    settings.declare_conversion(command);
    settings.declare_self_receive(command);
    command.option(
        "--bitrate", "RATE",
        [&](const std::string& text) {
            options.relay.serial_end.finds_bitrate = text == "auto";
            if (text != "auto") options.settings.set("bitrate", text);
        },
        "The bit rate of the bus, or auto to find it;\n"
        "the bridge sets the adapter to it if possible");
    settings.declare(command, "--btr", "HEX", "BTR0 and BTR1 in place of a bit rate, such as 031C");
    settings.declare(command, "--data-bitrate", "RATE", "The bit rate of CAN FD's data phase");
    settings.declare(command, "--listen-only", "",
                     "Send nothing, and put the adapter in silent mode if it has one");
    settings.declare_serial_line(command);
    declare_task(command, options.send, options.relay.task);
    command.flag("--isotp", options.isotp,
                 "The data of --send and --expect are whole ISO-TP messages");
    declare_relay_options(command, options.relay);
    declare_recording_options(command, options.relay);
    command.flag("--stats", options.stats,
                 "At the end, print the count and period of each ID on stderr");
    options.signals.declare(command);
    command.common_jobs(
        {{"Watch a bus", "canfdcom-bridge -d usb-can-a --bitrate 500k --to live /dev/ttyUSB0"},
         {"Send a request, and print the reply",
          "canfdcom-bridge -d usb-can-a --send 601#4018100100000000 --expect 581 COM3"},
         {"Keep a log", "canfdcom-bridge -p unit.toml --log bus.log --rotate 1h COM3"},
         {"Share the converter with SavvyCAN",
          "canfdcom-bridge -p unit.toml COM3 gvret:listen://23"}});
    command.examples({"canfdcom-bridge -m fixed13 tcp://192.168.0.7:10001 vcan0",
                      "canfdcom-bridge -p unit.toml /dev/ttyUSB0 slcan:pty:/tmp/slcan"});
}

void require_sending(const Settings& settings) {
    require_mode(settings);
    if (settings.listen_only) throw UsageError("--send: cannot be used with listen-only");
}

/// Throws UsageError for flags that contradict each other.
void check_task(const RelayOptions& options, const Settings& settings) {
    const TaskOptions& task = options.task;
    if (options.serial_end.finds_bitrate &&
        settings.origin_of("btr").source == Origin::Source::flag)
        throw UsageError("--btr: cannot be used with --bitrate auto");
    if (task.send.empty()) return;
    require_sending(settings);
    if (options.bus.realtime)
        throw UsageError("--realtime: cannot be used with --send, because stdin is then not read");
    if (task.repeats() && task.timeout == 0ms)
        throw UsageError("--timeout: 0 leaves no time for --every");
    if (task.repeats() && task.linger)
        throw UsageError("--linger: cannot be used with --every; give --timeout");
}

/// Takes the requests and the replies over from the task. Throws UsageError.
void settle_isotp(RelayOptions& options, const SendOptions& send, const Settings& settings) {
    TaskOptions& task = options.task;
    IsotpOptions& isotp = options.isotp.emplace();
    send.resolve(isotp);
    isotp.expect = std::exchange(task.expect, {});
    isotp.count = std::exchange(task.count, {});
    isotp.timeout = task.timeout;
    if (isotp.requests.empty() && isotp.expect.empty())
        throw UsageError("--isotp: needs --send or --expect");
    if (isotp.count && isotp.expect.empty())
        throw UsageError("--count: with --isotp, needs --expect");
    if (task.linger || options.bus.realtime)
        throw UsageError("--isotp: cannot be used with --linger or --realtime");
    if (!can_hold_long_message(options.bus.writer.format))
        throw UsageError("--to: with --isotp, give log, compact or json; --log saves the frames");
    if (!isotp.requests.empty()) require_sending(settings);
    isotp.plan(settings.serial);
    options.bus.prints_frames = false;
}

[[noreturn]] void refuse_to_find_bitrate(const Device* device) {
    throw UsageError(fmt::format(
        "--bitrate: auto needs an adapter that has a silent mode and that the bridge can set up; "
        "{} give the bit rate",
        device != nullptr ? fmt::format("with {},", device->name) : "name it with --device, or"));
}

ExitStatus run(Options& options) {
    RelayArguments& relay_options = options.relay;
    options.signals.load_for(relay_options.bus.writer);
    const Database* const database = relay_options.bus.writer.database;
    relay_options.bus.log.database = database;
    if (!options.isotp) relay_options.task.send = options.send.resolve(database);
    const Settings settings = options.settings.resolve();
    warn_of_idle_flags(settings);
    if (settings.mode) require_complete(settings.conversion(Role::host));
    const SetupDriver& driver = driver_of(settings.model()).setup;
    Problems warnings;
    if (relay_options.serial_end.finds_bitrate) {
        if (!driver.has_silent_mode) refuse_to_find_bitrate(settings.device);
    } else if (driver.check != nullptr) {
        driver.check(settings, warnings);
    }
    settle_relay_options(relay_options);
    check_task(relay_options, settings);
    if (options.isotp) settle_isotp(relay_options, options.send, settings);
    for (const Problem& warning : warnings) warn({warning.reason, warning.advice});

    relay_options.warns_of_load = true;
    relay_options.serial_end.gives_hints = is_terminal(StandardStream::error);
    TaskOptions& task = relay_options.task;
    relay_options.bus.reads_input = task.send.empty() && !options.isotp;
    // An adapter needs a moment to refuse a frame.
    if (task.only_sends() && !task.linger) task.linger = 60ms;

    return run_relay(relay_options, options.stats, settings.serial,
                     [&](const SerialEnd::Context& context) {
                         return std::make_unique<Host>(settings, context, driver);
                     });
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
