// Whatever a hub answers, the client ends, sends only valid packets, and claims only what it heard.

#include "base/error.hpp"
#include "devices/modbus_hub/protocol.hpp"
#include "devices/modbus_hub/provisioning.hpp"
#include "fuzzed_link.hpp"
#include "provision/check.hpp"
#include "provision/profile_writer.hpp"
#include "require.hpp"

namespace canfdcom::hub {
namespace {

void talk(FuzzedLink& link, const Settings& profile, UnitReport& report) {
    const auto provisioner = make_provisioner();
    report.settings = settings_in(provisioner->plan(profile));
    const auto unit = provisioner->connect(link, {.port_has_line = false});
    unit->identify();
    const std::string text = profile_of(*profile.device, unit->held());
    const CheckedProfile read = check_profile("read", as_bytes(text), nullptr);
    require(read.report.faults.empty(), "read prints a valid profile");
    require(compare(provisioner->plan(read.settings), unit->held()).differences.empty(),
            "it is the hub's");
    unit->status();
    unit->detected_node();
    provision(*unit, profile, provisioner->plan(profile), report);
}

void run(FuzzedDataProvider& input) {
    static const Settings profile =
        check_profile("", as_bytes("can.bitrate = '1M'\nserial.baud = 9600\nfilter.allow = '1'"),
                      &find_device("modbus-hub"))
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
