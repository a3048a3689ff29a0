#include <nlohmann/json.hpp>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "io/file.hpp"
#include "io/port.hpp"

namespace canfdcom::config {
namespace {

std::string describe(const SerialPortInfo& port) {
    if (!port.usb) return fmt::format("{:<16} {:<9}  {}", port.path, "-", port.description);
    const UsbIdentity& usb = *port.usb;
    const std::string maker = usb.manufacturer + " " + usb.product_name;
    return fmt::format("{:<16} {:04x}:{:04x}  {}{}", port.path, usb.vendor, usb.product,
                       trim(maker).empty() ? std::string_view(port.description) : trim(maker),
                       usb.serial_number.empty() ? "" : ", serial number " + usb.serial_number);
}

std::string to_json(const SerialPortInfo& port) {
    using Json = nlohmann::ordered_json;
    Json usb;
    if (port.usb) {
        usb = {{"vendor_id", fmt::format("{:04x}", port.usb->vendor)},
               {"product_id", fmt::format("{:04x}", port.usb->product)},
               {"manufacturer", port.usb->manufacturer},
               {"product", port.usb->product_name},
               {"serial_number", port.usb->serial_number}};
    }
    const Json object = {{"path", port.path}, {"description", port.description}, {"usb", usb}};
    return object.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n";
}

}  // namespace

ExitStatus run_ports(const Options& options) {
    const std::vector<SerialPortInfo> ports = list_serial_ports();
    for (const SerialPortInfo& port : ports)
        print(options.json ? to_json(port) : escape_controls(describe(port)) + "\n");
    if (ports.empty()) say("no serial port is present");
    return ExitStatus::done;
}

}  // namespace canfdcom::config
