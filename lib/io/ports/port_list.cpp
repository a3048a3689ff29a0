// libserialport knows how each system describes its ports. It does not open them for us: it leaves
// hardware flow control as it was, refuses a renamed device node, and checks no parity.

#include <libserialport.h>

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "io/ports/port_kinds.hpp"

namespace canfdcom {
namespace {

std::string text_or_empty(const char* text) {
    return text != nullptr ? text : "";
}

SerialPortInfo describe(const sp_port* port) {
    SerialPortInfo info{sp_get_port_name(port), text_or_empty(sp_get_port_description(port)), {}};
    int vendor = 0;
    int product = 0;
    if (sp_get_port_usb_vid_pid(port, &vendor, &product) == SP_OK) {
        info.usb = {static_cast<std::uint16_t>(vendor), static_cast<std::uint16_t>(product),
                    text_or_empty(sp_get_port_usb_manufacturer(port)),
                    text_or_empty(sp_get_port_usb_product(port)),
                    text_or_empty(sp_get_port_usb_serial(port))};
    }
    return info;
}

}  // namespace

std::vector<SerialPortInfo> list_serial_ports() {
    sp_port** list = nullptr;
    // A container without /sys/class/tty has none.
    if (sp_list_ports(&list) != SP_OK) return {};
    const std::unique_ptr<sp_port*, decltype(&sp_free_port_list)> owner(list, sp_free_port_list);
    std::vector<SerialPortInfo> ports;
    for (; *list != nullptr; ++list) ports.push_back(describe(*list));
    std::ranges::sort(ports, {}, &SerialPortInfo::path);
    return ports;
}

std::string advice_on_missing_port() {
    std::vector<std::string> names;
    for (const SerialPortInfo& port : list_serial_ports()) {
        names.push_back(port.usb ? fmt::format("{} ({})", port.path, port.description) : port.path);
    }
    if (names.empty()) return "this machine has no serial ports, so check the cable and the driver";
    return "this machine has " + list_of(names, "and");
}

}  // namespace canfdcom
