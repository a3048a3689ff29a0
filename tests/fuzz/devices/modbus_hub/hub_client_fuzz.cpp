// Whatever a hub answers, the client ends, sends only valid packets, and claims only what it heard.

#include "base/error.hpp"
#include "devices/modbus_hub/driver.hpp"
#include "devices/modbus_hub/protocol.hpp"
#include "devices/table.hpp"
#include "fuzzed_link.hpp"
#include "provision/check.hpp"
#include "provision/profile_writer.hpp"
#include "require.hpp"

namespace canfdcom::hub {
namespace {

void talk(FuzzedLink& link, const Settings& profile, UnitReport& report) {
    const auto configurator = make_configurator();
    const Contact contact{.port_has_line = false};
    report.settings = configurator->settings_to_write(profile);
    configurator->apply(link, contact, profile, report);
    const Facts held = configurator->read(link, contact).settings;
    const std::string text = profile_of(device_table(), *profile.device, held);
    const CheckedProfile read = check_profile(device_table(), "read", as_bytes(text), nullptr);
    require(read.report.faults.empty(), "read prints a valid profile");
    require(compare(configurator->settings_to_write(read.settings), held).differences.empty(),
            "it is the hub's");
    read_status(link, contact);
    open_maintenance(link, contact)->detected_node();
}

void run(FuzzedDataProvider& input) {
    static const Settings profile =
        check_profile(device_table(), "",
                      as_bytes("can.bitrate = '1M'\nserial.baud = 9600\nfilter.allow = '1'"),
                      &find_device(device_table(), "modbus-hub"))
            .settings;
    FuzzedLink link(input);
    UnitReport report;
    try {
        talk(link, profile, report);
    } catch (const IoError&) {
        require(!link.writes.empty(), "a hub is asked before it is given up");
    }
    for (const Bytes& packet : link.writes)
        require(packet_size(packet) == packet.size(), "only valid packets are sent");
    const Bytes confirmation = make_packet(Function::bitrate, std::array{rate_code(1'000'000)});
    require(report.settings[0].outcome != Outcome::verified ||
                !std::ranges::search(link.said, confirmation).empty(),
            "what is verified was given back");
}

}  // namespace
}  // namespace canfdcom::hub

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    FuzzedDataProvider input(data, size);
    canfdcom::hub::run(input);
    return 0;
}
