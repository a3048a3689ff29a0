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
    return fmt::format("{} {}; it has {}", device.name, reason, list_commands(device));
}

}  // namespace

const Device& named_device(const Options& options) {
    if (options.device != nullptr) return *options.device;
    throw UsageError("no device is named; give --device " + list_devices());
}

std::string list_commands(const Device& device) {
    return list_of({device.commands.begin(), device.commands.end()}, "and");
}

void require_command(const Device& device, std::string_view command) {
    if (std::ranges::count(device.commands, command) == 0)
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

Contact contact_for(const Options& options, const Device& device, const std::string& port,
                    const Settings* profile) {
    const PortAddress::Kind kind =
        port.empty() ? PortAddress::Kind::path : parse_port_address(port).kind;
    Contact contact{
        .now = options.line.resolve(&device),
        .port = port,
        .port_has_line = kind == PortAddress::Kind::path || kind == PortAddress::Kind::pty,
        .requires_answer = options.require_answer,
        .say = say};
    contact.patience = options.timeout.value_or(contact.patience);
    if (profile != nullptr) contact.hint = profile->serial;
    return contact;
}

Connection connect(const Options& options) {
    const Device& device = named_device(options);
    return {*device.make_provisioner(), contact_for(options, device, options.port)};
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
