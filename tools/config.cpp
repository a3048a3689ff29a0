#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/arguments.hpp"
#include "config/commands.hpp"
#include "devices/table.hpp"
#include "io/port_address.hpp"
#include "provision/replay.hpp"

namespace canfdcom::config {
namespace {

using enum Command::Presence;
using Run = ExitStatus (*)(const Options&);

/// Where a command takes a profile.
enum class Takes { unit, profile, profiles };

/// Declares the commands, and notes the one that is chosen.
class Commands {
public:
    void declare(Command& tool) {
        tool_ = &tool;
        declare_offline();
        declare_probe();
        declare_provisioning();
        declare_operating();
        declare_at();
        declare_replay();
        tool.common_jobs(
            {{"Find out what is at a port", "canfdcom-config probe /dev/ttyUSB0"},
             {"Begin a profile", "canfdcom-config defaults -d modbus-hub > hub.toml"},
             {"Write it to a unit", "canfdcom-config apply hub.toml /dev/ttyUSB0"},
             {"Give each unit its own values from a table",
              "canfdcom-config apply hub.toml --units units.csv --record done.jsonl"}});
        tool.examples({"canfdcom-config check hub.toml", "canfdcom-config apply --help"});
    }

    ExitStatus run() {
        check_unit_flags(options_);
        if (takes_ == Takes::unit) resolve_unit(options_);
        if (takes_ == Takes::profile) resolve_profile_and_ports(options_, name_);
        if (takes_ == Takes::profiles) resolve_profiles(options_);
        if (!options_.capture.empty()) {
            refuse_swapped(name_, "CAPTURE", options_.capture,
                           std::vector<std::string>(options_.port.empty() ? 0 : 1, options_.port));
        }
        return chosen_(options_);
    }

private:
    Command add(const std::string& name, Run handler, const std::string& summary,
                const std::string& example, Takes takes = Takes::unit) {
        Command command = tool_->subcommand(name, summary, [this, name, handler, takes] {
            name_ = name;
            chosen_ = handler;
            takes_ = takes;
        });
        command.examples({std::string(trim("canfdcom-config " + name + " " + example))});
        return command;
    }

    /// A command of the form `NAME -d DEVICE PORT`.
    Command add_for_device(const std::string& name, Run handler, const std::string& summary,
                           const std::string& flags = "") {
        Command command = add(name, handler, summary, "-d modbus-hub /dev/ttyUSB0" + flags);
        command.argument("PORT", options_.port, required, port_help);
        declare_device(command);
        declare_line(command, Source::device);
        return command;
    }

    void declare_device(Command& command) {
        command.option(
            "-d,--device", "NAME",
            [this](const std::string& name) { options_.device = &configurable_device(name); },
            device_help());
        command.option(
            "-p,--profile", "FILE",
            [this](const std::string& path) { options_.profile_flag = path; },
            "A profile, in place of PROFILE or of --device");
    }

    static const Device& configurable_device(const std::string& name) {
        const Device& device = find_device(device_table(), name);
        if (device.is_listed) return device;
        throw UsageError(
            fmt::format("{} store no settings; set the bit rate with canfdcom-bridge --bitrate",
                        device.product));
    }

    void declare_command_set(Command& command) {
        command.option(
            "--commands", "FILE", [this](const std::string& path) { options_.command_set = path; },
            "The device's AT commands; see canfdcom-commands(5)");
    }

    /// Where the bytes come from that a command sends: the device's protocol, or the user.
    enum class Source { device, user };

    void declare_line(Command& command, Source source) {
        const std::string search = source == Source::device ? "; for a hub, try all" : "";
        const std::string usual_timeout =
            source == Source::device ? "500ms, or 2s for AT commands" : "2s";
        command.group("The serial settings that the device has now");
        options_.line.declare(command, "-b,--baud", "RATE",
                              "Default: the factory value, or 115200" + search);
        options_.line.declare(command, "--parity", Command::alternatives(parity_names),
                              "Default none" + search);
        options_.line.declare(command, "--data-bits", "7|8", "Default 8");
        options_.line.declare(command, "--stop-bits", "1|2", "Default 1");
        command.group("Options");
        command.option(
            "--timeout", "TIME",
            [this](const std::string& text) { options_.timeout = milliseconds(text); },
            "How long to wait for a reply (default " + usual_timeout + ")");
    }

    static Duration milliseconds(const std::string& text) {
        return parse_time(text, TimeUnit::milliseconds, 1ms, 600s);
    }

    void declare_json(Command command) {
        command.flag("--json", options_.json, "Print JSON, one object on each line");
        static constexpr std::array<std::string_view, 2> formats = {"text", "json"};
        command.option(
            "--to", Command::alternatives(formats),
            [this](const std::string& text) { options_.json = parse_choice(text, formats) == 1; },
            "--to json is the same as --json");
    }

    void declare_yes(Command command) {
        command.flag("-y,--yes", options_.yes, "Do not ask first");
    }

    void declare_wait(Command& command, const std::string& help) {
        const auto set = [this](const std::string& text) {
            options_.duration = parse_time(text, TimeUnit::seconds);
        };
        command.option("--wait", "TIME", set, help);
    }

    void declare_profile(Command& command) {
        command.argument("PROFILE", options_.profile, optional, "A TOML file, or - for stdin");
        declare_device(command);
        declare_json(command);
    }

    void declare_set(Command& command) {
        const auto add = [this](const std::string& text) {
            const std::size_t equals = text.find('=');
            if (equals == std::string::npos) throw UsageError(cite(text) + " is not KEY=VALUE");
            const Key* const key = &key_named(text.substr(0, equals), "key");
            const std::string name(key->name);
            options_.overrides.push_back({key,
                                          flag_value(*key, trim(text.substr(equals + 1))),
                                          {Origin::Source::profile, "--set " + name, 0, name}});
        };
        command.repeatable_option("--set", "KEY=VALUE", add,
                                  "As if the profile said so; may be repeated");
    }

    void declare_units(Command& command, bool records = false) {
        const auto into = [](std::string& target) {
            return [&target](const std::string& text) {
                // A script's empty variable must not mean "every unit", or "no record".
                if (text.empty()) throw UsageError("the value is empty");
                target = text;
            };
        };
        declare_set(command);
        command.option("--units", "FILE", into(options_.units),
                       "A CSV table with each unit's own values");
        command.option("--unit", "NAME", into(options_.unit_name), "Only this row of the table");
        if (!records) return;
        command.option("--record", "FILE", into(options_.record),
                       "Append each attempt, and skip the units that are done");
        command.mark_as_output("--record");
    }

    void declare_offline() {
        declare_json(add("ports", run_ports, "List the serial ports, with their USB identity", ""));
        declare_json(add("devices", run_devices,
                         "List the devices, and the commands that work on each", ""));
        Command defaults = add("defaults", run_defaults, "Print a commented profile to start from",
                               "-d modbus-hub > hub.toml");
        declare_device(defaults);
        Command commands = add("commands", run_commands,
                               "Print a device's command set, or an empty one to fill in",
                               "-d canfdcom > commands.toml");
        declare_device(commands);

        Command layout = add("layout", run_layout, "Print a built-in layout to start from",
                             "-m gvret > mine.toml");
        options_.line.declare(layout, "-m,--mode", "MODE", "A mode that has a layout");
        options_.line.declare(layout, "-d,--device", "NAME", "A device that has only one mode");
        options_.line.declare(layout, "--head", "HEX", "head-tail: the first byte of each frame");
        options_.line.declare(layout, "--tail", "HEX", "head-tail: the last byte of each frame");

        Command check =
            add("check", run_check, "Check profiles against the limits of their devices",
                "units/*.toml", Takes::profiles);
        check.arguments("PROFILE", options_.profiles, optional, "TOML files, or - for stdin");
        declare_device(check);
        declare_command_set(check);
        declare_json(check);
        declare_units(check);

        Command sheet = add("sheet", run_sheet, "Print what to enter in the vendor's program",
                            "can232.toml", Takes::profile);
        declare_profile(sheet);
        declare_set(sheet);
    }

    void declare_probe() {
        Command probe = add("probe", run_probe, "Find the baud rate and the mode by listening",
                            "/dev/ttyUSB0 > unit.toml");
        probe.argument("PORT", options_.port, required, port_help);
        declare_wait(probe, "How long to listen at each baud rate (default 1.5s)");
    }

    void declare_provisioning() {
        Command read = add_for_device("read", run_read, "Print a device's settings as a profile",
                                      " > hub.toml");
        declare_command_set(read);
        declare_json(read);

        Command diff = add("diff", run_diff, "Compare a device with a profile",
                           "hub.toml /dev/ttyUSB0", Takes::profile);
        declare_profile(diff);
        diff.argument("PORT", options_.port, optional, port_help);
        declare_command_set(diff);
        declare_units(diff);
        diff.flag("--keep-going", options_.keep_going, "No effect: diff always goes on");
        declare_line(diff, Source::device);

        Command apply = add("apply", run_apply, "Write a profile to the device on each port",
                            "hub.toml /dev/ttyUSB0 /dev/ttyUSB1", Takes::profile);
        declare_profile(apply);
        apply.arguments("PORT", options_.ports, optional, port_help);
        declare_command_set(apply);
        declare_units(apply, true);
        apply.flag("--keep-going", options_.keep_going, "With --units: go on after a unit fails");
        apply.flag("-y,--yes", options_.yes, "With --units: write even to a unit that seems done");
        apply.flag("--dry-run", options_.dry_run, "Print what would be sent, and open no port");
        apply.flag("--require-answer", options_.require_answer,
                   "Fail if a write-only device does not answer at all");
        declare_line(apply, Source::device);
    }

    void declare_operating() {
        declare_json(add_for_device("status", run_status, "Print the CAN error counters"));
        add_for_device("restart", run_restart, "Restart a hub");
        declare_yes(add_for_device("erase", run_erase, "Erase all of a hub's settings", " --yes"));

        Command detect = add_for_device(
            "detect", run_detect, "Let a hub find the bit rate and ID of the only other node");
        declare_wait(detect, "Give up after this time (default 60s)");
        declare_yes(detect);
        declare_json(detect);

        Command monitor = add_for_device("monitor", run_monitor, "Print what a hub sees on the bus",
                                         " --wait 10");
        declare_wait(monitor, "Stop after this time (default: run until Ctrl-C)");
        monitor.option(
            "--count", "N",
            [this](const std::string& text) {
                options_.count = parse_integer(text, 1, UINT32_MAX);
            },
            "Stop after N lines");
        monitor.option(
            "--interval", "TIME",
            [this](const std::string& text) { options_.interval = milliseconds(text); },
            "How often to poll the hub (default 200ms)");
        declare_json(monitor);

        Command version = add_for_device(
            "version", run_version, "Print or set a hub's version text", " --set line4-unit07");
        version.option(
            "--set", "TEXT", [this](const std::string& text) { options_.new_version = text; },
            "Write this text, and read it back");
        declare_json(version);
    }

    void declare_at() {
        Command command = add("at", run_at, "Run AT commands from the vendor's documents",
                              "/dev/ttyUSB0 --script unit.at --var ID=123");
        command.argument("PORT", options_.port, required, port_help);
        command.arguments("COMMAND", options_.commands, optional,
                          "Commands to send after those of the script");
        command.option(
            "--script", "FILE", [this](const std::string& path) { options_.script = path; },
            "A file with one command on each line; # starts a comment line");
        command.repeatable_option(
            "--var", "NAME=VALUE",
            [this](const std::string& text) { at::define_variable(options_.variables, text); },
            "The value of ${NAME} in the commands");
        command.option(
            "--escape", Command::alternatives(at::escape_names),
            [this](const std::string& text) {
                options_.escape = static_cast<at::Escape>(parse_choice(text, at::escape_names));
            },
            "How to enter command mode (default: as the device needs, or none)");
        command.flag("--stay", options_.stay, "With --escape: stay in command mode at the end");
        command.option(
            "--eol", Command::alternatives(at::line_end_names),
            [this](const std::string& text) {
                options_.line_end =
                    static_cast<at::LineEnd>(parse_choice(text, at::line_end_names));
            },
            "The line end of a command (default: as the device needs, or crlf)");
        command.flag("--dry-run", options_.dry_run, "Print the commands, and open no port");
        declare_device(command);
        declare_json(command);
        declare_line(command, Source::user);
    }

    void declare_replay() {
        Command command =
            add("replay", run_replay, "Repeat a capture of the vendor's program on another unit",
                "session.txt /dev/ttyUSB0 --waive 2");
        command.argument("CAPTURE", options_.capture, required,
                         "A capture of both directions, or - for stdin");
        command.argument("PORT", options_.port, optional, port_help);
        const auto waive = [this](const std::string& text) {
            for (const std::string_view step : split(text, ',')) {
                options_.waived.insert(
                    static_cast<std::size_t>(parse_integer(trim(step), 1, replay::most_bursts)));
            }
        };
        command.repeatable_option("--waive", "STEPS", waive,
                                  "Accept any answer in these steps, such as 2,5");
        command.choice("--from", options_.capture_options.format, capture_format_names,
                       "The kind of capture (default auto)");
        command.option(
            "--port", "NAME",
            [this](const std::string& name) { options_.capture_options.port = name; },
            "The port or descriptor to read, if the log holds several");
        command.flag("--dry-run", options_.dry_run, "Print the steps, and open no port");
        declare_device(command);
        declare_json(command);
        declare_line(command, Source::user);
    }

    Command* tool_ = nullptr;
    Options options_;
    std::string name_;
    Run chosen_ = nullptr;
    Takes takes_ = Takes::unit;
};

}  // namespace
}  // namespace canfdcom::config

int main(int argc, char** argv) {
    using namespace canfdcom;
    config::Commands commands;
    return run_tool(
        {"canfdcom-config", "Set up serial-CAN converters from files.",
         [&](Command& command) { commands.declare(command); }, [&] { return commands.run(); }},
        argc, argv);
}
