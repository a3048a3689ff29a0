#include "base/strings.hpp"
#include "config/commands.hpp"
#include "io/port_address.hpp"
#include "provision/replay.hpp"

namespace canfdcom::config {
namespace {

using enum Command::Presence;
using Run = ExitStatus (*)(const Options&);

/// Declares the commands, and notes the one that is chosen.
class Commands {
public:
    void declare(Command& tool) {
        tool_ = &tool;
        declare_offline();
        declare_provisioning();
        declare_operating();
        declare_at();
        declare_replay();
        tool.examples({"canfdcom-config defaults -d modbus-hub > hub.toml",
                       "canfdcom-config check hub.toml",
                       "canfdcom-config apply hub.toml /dev/ttyUSB0 /dev/ttyUSB1",
                       "canfdcom-config apply --help"});
    }

    ExitStatus run() const { return chosen_(options_); }

private:
    Command add(const std::string& name, Run handler, const std::string& summary,
                const std::string& example) {
        Command command = tool_->subcommand(name, summary, [this, handler] { chosen_ = handler; });
        command.examples({std::string(trim("canfdcom-config " + name + " " + example))});
        return command;
    }

    /// A command of the form `NAME -d DEVICE PORT`.
    Command add_for_device(const std::string& name, Run handler, const std::string& summary,
                           const std::string& flags = "") {
        Command command = add(name, handler, summary, "-d modbus-hub /dev/ttyUSB0" + flags);
        command.argument("PORT", options_.port, required, port_help);
        declare_device(command);
        declare_line(command, Talk::ours);
        return command;
    }

    void declare_device(Command& command) {
        command.option(
            "-d,--device", "NAME",
            [this](const std::string& name) { options_.device = &find_device(name); },
            list_devices());
    }

    /// Whether a command sends what we know of a device, or what the user supplies.
    enum class Talk { ours, users };

    void declare_line(Command& command, Talk talk) {
        const std::string search = talk == Talk::ours ? "a hub is searched for; else " : "";
        const std::string usual_timeout = talk == Talk::ours ? "500" : "2000";
        command.group("Where the device listens now");
        options_.line.declare(command, "-b,--baud", "RATE",
                              "Default: " + search + "the factory's, or 115200");
        options_.line.declare(command, "--parity", Command::alternatives(parity_names),
                              "Default: " + search + "none");
        options_.line.declare(command, "--data-bits", "7|8", "Default 8");
        options_.line.declare(command, "--stop-bits", "1|2", "Default 1");
        command.group("Options");
        command.option(
            "--timeout", "MS",
            [this](const std::string& text) { options_.timeout = milliseconds(text); },
            "How long to wait for a reply (default " + usual_timeout + ")");
    }

    static Duration milliseconds(const std::string& text) {
        return std::chrono::milliseconds(parse_integer(text, 1, 600'000));
    }

    void declare_json(Command command) {
        command.flag("--json", options_.json, "Print JSON, one object a line");
    }

    void declare_yes(Command command) {
        command.flag("-y,--yes", options_.yes, "Do not ask first");
    }

    void declare_wait(Command& command, const std::string& help) {
        const auto set = [this](const std::string& text) {
            options_.duration = std::chrono::duration_cast<Duration>(
                std::chrono::duration<double>(parse_decimal(text, 0, 86'400)));
        };
        command.option("--wait", "SECONDS", set, help);
    }

    void declare_profile(Command& command) {
        command.argument("PROFILE", options_.profile, required, "A TOML file, or - for stdin");
        declare_device(command);
        declare_json(command);
    }

    void declare_offline() {
        declare_json(add("ports", run_ports, "List the serial ports, with their USB identity", ""));
        declare_json(
            add("devices", run_devices, "List the devices, and what can be done for each", ""));
        Command defaults = add("defaults", run_defaults, "Print a commented profile to start from",
                               "-d modbus-hub > hub.toml");
        declare_device(defaults);

        Command check = add("check", run_check, "Hold profiles against the limits of their devices",
                            "units/*.toml");
        check.arguments("PROFILE", options_.profiles, required, "TOML files, or - for stdin");
        declare_device(check);
        declare_json(check);

        Command sheet =
            add("sheet", run_sheet, "Print what to enter in the vendor's program", "can232.toml");
        declare_profile(sheet);
    }

    void declare_provisioning() {
        declare_json(
            add_for_device("read", run_read, "Print a hub's settings as a profile", " > hub.toml"));

        Command diff =
            add("diff", run_diff, "Compare a hub with a profile", "hub.toml /dev/ttyUSB0");
        declare_profile(diff);
        diff.argument("PORT", options_.port, required, port_help);
        declare_line(diff, Talk::ours);

        Command apply = add("apply", run_apply, "Write a profile to the device on each port",
                            "hub.toml /dev/ttyUSB0 /dev/ttyUSB1");
        declare_profile(apply);
        apply.arguments("PORT", options_.ports, optional, port_help);
        apply.flag("--dry-run", options_.dry_run, "Print the packets in hex, and open no port");
        apply.flag("--require-answer", options_.require_answer,
                   "Fail if a device that confirms nothing does not answer at all");
        declare_line(apply, Talk::ours);
    }

    void declare_operating() {
        declare_json(add_for_device("status", run_status, "Print the CAN error counters"));
        add_for_device("restart", run_restart, "Restart a hub");
        declare_yes(add_for_device("erase", run_erase, "Erase all of a hub's settings", " --yes"));

        Command detect = add_for_device(
            "detect", run_detect, "Have a hub find the bit rate and ID of the one other node");
        declare_wait(detect, "Give up after so long (default 60)");
        declare_yes(detect);
        declare_json(detect);

        Command monitor = add_for_device("monitor", run_monitor, "Print what a hub sees on the bus",
                                         " --wait 10");
        declare_wait(monitor, "Stop after so long (default: at a signal)");
        monitor.option(
            "--count", "N",
            [this](const std::string& text) {
                options_.count = parse_integer(text, 1, UINT32_MAX);
            },
            "Stop after N lines");
        monitor.option(
            "--interval", "MS",
            [this](const std::string& text) { options_.interval = milliseconds(text); },
            "How often to ask (default 200)");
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
        command.arguments("COMMAND", options_.commands, optional, "Sent after those of the script");
        command.option(
            "--script", "FILE", [this](const std::string& path) { options_.script = path; },
            "Commands, one a line; # starts a comment line");
        command.repeatable_option(
            "--var", "NAME=VALUE",
            [this](const std::string& text) { at::define_variable(options_.variables, text); },
            "The value of ${NAME} in the commands");
        command.choice("--escape", options_.at.escape, at::escape_names,
                       "The way into command mode (default none: a switch or pin)");
        command.flag("--stay", options_.at.stay, "After an escape, do not leave command mode");
        command.choice("--eol", options_.at.line_end, at::line_end_names,
                       "What ends a command (default crlf)");
        command.flag("--dry-run", options_.dry_run, "Print the commands, and open no port");
        declare_device(command);
        declare_json(command);
        declare_line(command, Talk::users);
    }

    void declare_replay() {
        Command command =
            add("replay", run_replay, "Repeat a capture of the vendor's program on another unit",
                "session.txt /dev/ttyUSB0 --waive 2");
        command.argument("CAPTURE", options_.capture, required,
                         "A two-way capture, or - for stdin");
        command.argument("PORT", options_.port, optional, port_help);
        const auto waive = [this](const std::string& text) {
            for (const std::string_view step : split(text, ','))
                options_.waived.insert(parse_integer(trim(step), 1, replay::most_bursts));
        };
        command.repeatable_option("--waive", "STEPS", waive, "Take any answer in these steps: 2,5");
        command.choice("--from", options_.capture_options.format, capture_format_names,
                       "The kind of capture (default auto)");
        command.option(
            "--port", "NAME",
            [this](const std::string& name) { options_.capture_options.port = name; },
            "The port or descriptor to read, of a log that holds several");
        command.flag("--dry-run", options_.dry_run, "Print the steps, and open no port");
        declare_device(command);
        declare_json(command);
        declare_line(command, Talk::users);
    }

    Command* tool_ = nullptr;
    Options options_;
    Run chosen_ = nullptr;
};

}  // namespace
}  // namespace canfdcom::config

int main(int argc, char** argv) {
    using namespace canfdcom;
    config::Commands commands;
    return run_tool(
        {"canfdcom-config", "Set up serial-CAN converters from reviewed files.",
         [&](Command& command) { commands.declare(command); }, [&] { return commands.run(); }},
        argc, argv);
}
