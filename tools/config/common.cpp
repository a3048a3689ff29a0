#include "common.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "io/file.hpp"
#include "settings/profile.hpp"

namespace canfdcom::config {
namespace {

std::string why_not(const Device& device, std::string_view command) {
    if (device.access == Access::vendor_program) {
        return fmt::format(
            "the configuration protocol of {} is unpublished, so {} cannot work; these do:\n"
            "  sheet PROFILE         prints what to enter in the vendor's program\n"
            "  at PORT COMMAND...    runs AT commands from the vendor's documents\n"
            "  replay CAPTURE PORT   repeats what the vendor's program did to another unit",
            device.name, command);
    }
    if (command == "sheet")
        return fmt::format("{} needs no vendor's program; use apply", device.name);
    const std::string reason = command == "read" || command == "diff"
                                   ? "is write-only: its settings cannot be read back"
                                   : fmt::format("has no {} function", command);
    return fmt::format("{} {}; it has {}", device.name, reason,
                       list_of(commands_for(device), "and"));
}

hub::Search search_for(const Options& options, const std::string& port, const SerialLine& hint) {
    const Settings now = options.line.resolve(&find_device("modbus-hub"));
    hub::Search search{.hint = hint, .port_has_line = has_serial_line(port)};
    if (now.is_given("baud")) search.baud = now.serial.baud;
    if (now.is_given("parity")) search.parity = now.serial.parity;
    return search;
}

}  // namespace

const Device& named_device(const Options& options) {
    if (options.device != nullptr) return *options.device;
    std::vector<std::string> names;
    for (const Device& device : all_devices()) names.emplace_back(device.name);
    throw UsageError(fmt::format("no device is named; give --device {}", list_of(names)));
}

void require_command(const Device& device, std::string_view command) {
    if (std::ranges::count(commands_for(device), command) == 0)
        throw UsageError(why_not(device, command));
}

std::string name_of_input(const std::string& path) {
    return path == "-" ? "stdin" : path;
}

CheckedProfile check_file(const Options& options, const std::string& path) {
    return check_profile(name_of_input(path), read_file(path, largest_profile), options.device);
}

Settings load_profile(const Options& options, std::string_view command) {
    const auto [settings, report] = check_file(options, options.profile);
    throw_if_any(report.faults);
    require_command(*settings.device, command);
    for (const Problem& warning : report.warnings) warn(to_string(warning));
    return settings;
}

Duration reply_patience(const Options& options) {
    return options.timeout.value_or(500ms);
}

bool has_serial_line(const std::string& port) {
    const PortAddress::Kind kind = parse_port_address(port).kind;
    return kind == PortAddress::Kind::path || kind == PortAddress::Kind::pty;
}

Hub::Hub(const Options& options, const std::string& port, const SerialLine& hint)
    : search(search_for(options, port, hint)),
      link(port, hub::lines_to_try(search)[0]),
      client(link, search, reply_patience(options)) {
    if (client.line() != hub::lines_to_try(search)[0])
        say(fmt::format("{}: found the hub at {}", link.name(), to_string(client.line())));
}

void print_report(std::string_view text) {
    try {
        print(text);
    } catch (const OutputClosed&) {
        return;
    }
}

void print_facts(const Options& options, const Facts& facts) {
    print(options.json ? to_json(facts) : to_text(facts));
}

}  // namespace canfdcom::config
