// A profile is refused, or can be turned into a sheet or into valid packets.

#include "base/hex.hpp"
#include "codec/modes/modbus/hub_packet.hpp"
#include "codec/modes/usbcan_packet.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "provision/check.hpp"
#include "provision/configurator.hpp"
#include "provision/sheet.hpp"
#include "require.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    const auto [settings, report, doubts] =
        check_profile(device_table(), "profile", {data, size}, nullptr);
    require(to_json(report).ends_with("}\n"), "every report can be printed");
    for (const Problem& fault : report.faults)
        require(fault.origin.place.starts_with("profile"), "a fault names the file");
    if (!report.faults.empty()) return 0;

    const Device& device = settings.model();
    if (settings.device == nullptr) return 0;
    if (driver_of(device).make_sheet != nullptr)
        require(!to_text(driver_of(device).make_sheet(settings)).empty(), "there is a sheet");
    const bool is_hub = device.name == "modbus-hub";
    if (!is_hub && (device.name != "usb-can-a" || !settings.bitrate)) return 0;
    for (const Fact& sent :
         driver_of(device).make_configurator()->dry_run(settings, {.now = settings})) {
        const Bytes packet = parse_hex_bytes(spell(sent)).value();
        require(is_hub ? hub::packet_size(packet) == packet.size()
                       : usbcan::checksum_of(packet) == packet.back(),
                "the packets are valid");
    }
    return 0;
}
