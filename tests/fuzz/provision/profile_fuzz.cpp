// A profile is refused, or can be turned into a sheet or into valid packets.

#include "devices/modbus_hub/provisioning.hpp"
#include "devices/usb_can_a/provisioning.hpp"
#include "provision/check.hpp"
#include "provision/sheet.hpp"
#include "require.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    const auto [settings, report] = check_profile("profile", {data, size}, nullptr);
    require(to_json(report).ends_with("}\n"), "every report can be printed");
    for (const Problem& fault : report.faults)
        require(fault.origin.place.starts_with("profile"), "a fault names the file");
    if (!report.faults.empty()) return 0;

    if (settings.is_device("modbus-hub")) {
        for (const Bytes& packet : hub::packets(settings, hub::factory_line))
            require(hub::packet_size(packet) == packet.size(), "a hub's packets are valid");
    } else if (!settings.is_device("usb-can-a")) {
        require(!to_text(make_sheet(settings)).empty(), "there is a sheet");
    } else if (settings.bitrate) {
        for (const Bytes& packet : usbcan::packets(settings))
            require(usbcan::checksum_of(packet) == packet.back(), "an adapter's packets are valid");
    }
    return 0;
}
