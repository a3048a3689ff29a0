#include <algorithm>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "can/id_list.hpp"
#include "cli/messages.hpp"
#include "cli/settings_options.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "extcap/description.hpp"
#include "io/file.hpp"
#include "relay/host.hpp"
#include "relay/loop/relay.hpp"

namespace canfdcom::extcap {
namespace {

struct Options {
    bool lists_interfaces = false;
    bool lists_link_types = false;
    bool lists_options = false;
    bool captures = false;
    std::optional<std::string> filter;
    std::string fifo;

    std::string port;
    SettingsOptions settings;
    bool acknowledges = false;
};

void declare(Command& command, Options& options) {
    command.group("Converter");
    command.option(
        "--port", "PORT", [&](const std::string& port) { options.port = port; }, port_help);
    SettingsOptions& settings = options.settings;
    settings.declare(command, "-d,--device", "NAME", list_of(names_of(device_table())));
    settings.declare(command, "-m,--mode", "MODE",
                     "Default: the device's mode, or else the detected one");
    settings.declare_layout(command);
    settings.declare(command, "-b,--baud", "RATE",
                     "Default: the device's factory value, or 115200");
    settings.declare(command, "--bitrate", "RATE",
                     "Set the adapter to this bit rate, and to silent mode");
    command.flag("--acknowledge", options.acknowledges, "Do not ask for silent mode");
    settings.declare_profile(command);

    command.group("Given by Wireshark");
    command.flag("--extcap-interfaces,--extcap-version", options.lists_interfaces,
                 "List the interface");
    command.option(
        "--extcap-interface", "NAME",
        [](const std::string& name) { parse_choice(name, {&interface_name, 1}); },
        "The interface, which is canfdcom");
    command.flag("--extcap-dlts", options.lists_link_types, "List its link type");
    command.flag("--extcap-config", options.lists_options, "List its options");
    command.option(
        "--extcap-capture-filter", "LIST", [&](const std::string& list) { options.filter = list; },
        "Capture only these IDs: 581,700-77F");
    command.flag("--capture", options.captures, "Capture until Wireshark stops");
    command.option(
        "--fifo", "PATH", [&](const std::string& path) { options.fifo = path; },
        "Where to write the packets");
    command.mark_as_output("--fifo");
    command.examples({"tshark -i canfdcom -o extcap.canfdcom.port:/dev/ttyUSB0",
                      "canfdcom-extcap --extcap-interfaces"});
}

/// Wireshark shows all of stderr as an error, so only problems are printed.
void say_if_bad(const Message& message) {
    if (message.severity != Severity::info) say(message);
}

Settings settings_of(const Options& options) {
    if (options.port.empty())
        throw UsageError("no port is given; set it in the interface's options");
    parse_port_address(options.port);
    Settings settings = options.settings.resolve();
    if (options.filter) settings.filter.allow = parse_id_list(*options.filter);
    const bool sets_rate =
        (settings.bitrate || settings.btr) && driver_of(settings.model()).setup.make != nullptr;
    settings.listen_only |= sets_rate && !options.acknowledges;
    Problems warnings;
    if (const auto check = driver_of(settings.model()).setup.check) check(settings, warnings);
    for (const Problem& warning : warnings) warn({warning.reason, warning.advice});
    return settings;
}

ExitStatus capture(const Options& options) {
    if (options.fifo.empty()) throw UsageError("--capture needs --fifo");
    // Wireshark stops us as soon as its pipe closes, which is before an error has been printed.
    catch_stop_signals();
    Settings settings;
    try {
        settings = settings_of(options);
    } catch (const std::exception&) {
        // Wireshark waits until its pipe has been opened.
        const OutputFile pipe(options.fifo);
        throw;
    }
    RelayOptions relay_options;
    relay_options.port = options.port;
    relay_options.buses = {BusAddress{}};
    relay_options.bus.output = options.fifo;
    relay_options.bus.reads_input = false;
    relay_options.bus.writer = {.format = FrameFormat::pcapng,
                                .interface = std::string(interface_name)};

    Tally tally(say_if_bad);
    Environment environment;
    Relay relay(relay_options, settings.serial, tally, environment);
    Host host(settings, relay.context(), driver_of(settings.model()).setup);
    try {
        relay.run(host);
    } catch (const OutputClosed&) {  // NOLINT(bugprone-empty-catch)
        // Wireshark has stopped the capture.
    }
    if (!tally.lost_any()) return ExitStatus::done;
    say("from CAN: " + tally.summary(Direction::received));
    return ExitStatus::incomplete;
}

/// Wireshark takes any output for the reason why a filter is invalid.
std::string fault_of_filter(const std::string& filter) {
    try {
        parse_id_list(filter);
        return {};
    } catch (const UsageError& error) {
        return fmt::format("{}\n", error.what());
    }
}

ExitStatus run(const Options& options) {
    if (options.captures) return capture(options);
    if (options.lists_options) {
        print(describe_options());
    } else if (options.lists_link_types) {
        print(describe_link_types());
    } else if (options.filter) {
        print(fault_of_filter(*options.filter));
    } else if (options.lists_interfaces) {
        print(describe_interfaces());
    } else {
        throw UsageError(
            "this program is meant to be started by Wireshark; see canfdcom-extcap --help");
    }
    return ExitStatus::done;
}

/// Wireshark adds its version to one flag, and also passes the fields that were left empty.
std::vector<std::string> tidy(std::span<char*> arguments) {
    constexpr std::string_view version_flag = "--extcap-version";
    std::vector<std::string> words;
    for (const std::string_view word : arguments) {
        const bool is_value =
            !words.empty() && words.back().starts_with("--") && words[1] != "--complete";
        if (is_value && (word.empty() || word == no_choice)) {
            words.pop_back();
        } else {
            words.emplace_back(word.starts_with(fmt::format("{}=", version_flag)) ? version_flag
                                                                                  : word);
        }
    }
    return words;
}

}  // namespace
}  // namespace canfdcom::extcap

int main(int argc, char** argv) {
    using namespace canfdcom;
    std::vector<std::string> words = extcap::tidy({argv, argv + argc});
    std::vector<char*> arguments(words.size());
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    extcap::Options options;
    return run_tool(
        {"canfdcom-extcap", "Let Wireshark capture CAN frames through a serial-CAN converter.",
         [&](Command& command) { extcap::declare(command, options); },
         [&] { return extcap::run(options); }},
        static_cast<int>(arguments.size()), arguments.data());
}
