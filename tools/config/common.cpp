#include "common.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "io/file.hpp"

namespace canfdcom::config {
namespace {

bool has_command(const Device& device, std::string_view command) {
    return std::ranges::contains(commands_of(device), command);
}

std::string why_not(const Device& device, std::string_view command) {
    if (device.access == Access::vendor_program) {
        const bool takes_set = command == "read" || command == "diff" || command == "apply";
        const std::string set_way = fmt::format(
            "  commands -d {:<10}prints an empty command set; fill it in from the vendor's\n"
            "                        AT document, and give it to {} with --commands FILE\n",
            device.name, command);
        return fmt::format(
            "the configuration protocol of {} is unpublished, so {} cannot work; use one of "
            "these:\n{}"
            "  sheet PROFILE         prints what to enter in the vendor's program\n"
            "  at PORT COMMAND...    runs AT commands from the vendor's documents\n"
            "  replay CAPTURE PORT   repeats what the vendor's program did to another unit",
            device.name, command, takes_set && has_command(device, "commands") ? set_way : "");
    }
    if (command == "sheet") {
        return fmt::format("{} has no sheet, because this tool can configure it; use apply",
                           device.name);
    }
    const std::string reason = command == "read" || command == "diff"
                                   ? "is write-only: its settings cannot be read back"
                                   : fmt::format("has no {} function", command);
    return fmt::format("{} {}; its commands are {}", device.name, reason, list_commands(device));
}

}  // namespace

const Device& named_device(const Device* device) {
    if (device != nullptr) return *device;
    throw UsageError("no device is named; give --device " + list_of(names_of(device_table())));
}

std::string list_commands(const Device& device) {
    const std::vector<std::string_view> commands = commands_of(device);
    return list_of({commands.begin(), commands.end()}, "and");
}

void require_command(const Device& device, std::string_view command) {
    if (!has_command(device, command)) throw UsageError(why_not(device, command));
}

std::string name_of_input(const std::string& path) {
    return path == "-" ? "stdin" : path;
}

Settings present_line(const Options& options, const Device* device) {
    Settings now = options.line.resolve(device);
    if (!options.unit) return now;
    const SerialLine& described = options.unit->serial;
    if (!now.is_given("baud")) now.serial.baud = described.baud;
    if (!now.is_given("data-bits")) now.serial.data_bits = described.data_bits;
    if (!now.is_given("parity")) now.serial.parity = described.parity;
    if (!now.is_given("stop-bits")) now.serial.stop_bits = described.stop_bits;
    return now;
}

Contact contact_for(const Options& options, const Settings& unit, const std::string& port,
                    const Configurator& configurator) {
    const PortAddress::Kind kind =
        port.empty() ? PortAddress::Kind::path : parse_port_address(port).kind;
    Contact contact{
        .now = present_line(options, unit.device),
        .port = port,
        .port_has_line = kind == PortAddress::Kind::path || kind == PortAddress::Kind::pty,
        .requires_answer = options.require_answer,
        .timeout = options.timeout.value_or(configurator.usual_timeout()),
        .say = say};
    if (unit.origins.empty()) return contact;
    contact.hint = unit.serial;
    if (!unit.model().can_set_baud && !contact.now.is_given("baud"))
        contact.now.serial.baud = unit.serial.baud;
    return contact;
}

Settings described_unit(const Options& options) {
    Settings unit = options.unit.value_or(Settings{});
    unit.device = options.device;
    return unit;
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
