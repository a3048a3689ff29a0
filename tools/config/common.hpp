#pragma once

#include "devices/modbus_hub/client.hpp"
#include "io/port_link.hpp"
#include "options.hpp"
#include "provision/check.hpp"

namespace canfdcom::config {

/// The device of -d; throws UsageError if there is none.
const Device& named_device(const Options& options);

/// Throws a UsageError that says what to use instead, unless `command` works with the device.
void require_command(const Device& device, std::string_view command);

/// A file as messages name it: `-` is `stdin`.
std::string name_of_input(const std::string& path);

CheckedProfile check_file(const Options& options, const std::string& path);

/// Prints the warnings of a profile for `command`, and throws UsageError if it has any fault.
Settings load_profile(const Options& options, std::string_view command);

Duration reply_patience(const Options& options);

/// False for TCP.
bool has_serial_line(const std::string& port);

/// A hub that was found on a port and logged in to.
struct Hub {
    Hub(const Options& options, const std::string& port,
        const SerialLine& hint = hub::factory_line);

    hub::Search search;
    PortLink link;
    hub::Client client;
};

/// Prints, but outlives a closed pipe: a device must not be left half done, nor a verdict turn
/// into success.
void print_report(std::string_view text);

void print_facts(const Options& options, const Facts& facts);

}  // namespace canfdcom::config
