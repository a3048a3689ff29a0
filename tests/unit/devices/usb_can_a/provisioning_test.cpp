#include "devices/usb_can_a/provisioning.hpp"

#include <doctest/doctest.h>

#include "devices/usb_can_a/packets.hpp"
#include "fake_link.hpp"
#include "provision/check.hpp"

using namespace canfdcom;

TEST_CASE("a usb-can-a that never answers is given the time that it is deaf") {
    const std::string text = "serial.baud = 38400\ncan.bitrate = '1M'\nfilter.block = []";
    const Settings profile = check_profile("", as_bytes(text), &find_device("usb-can-a")).settings;
    FakeLink link;
    link.answer(1ms, "traffic does not cut a wait short");
    const auto provisioner = usbcan::make_provisioner();
    UnitReport report{"port", settings_in(provisioner->plan(profile))};
    provision(*provisioner->connect(link, {.now = profile}), profile, provisioner->plan(profile),
              report);
    const auto last = link.write_times.end();
    CHECK(last[-3] >= 2800ms);
    CHECK(last[-2] - last[-3] == 100ms);
    CHECK(last[-1] - last[-2] == 100ms + 4 * 700ms);
    CHECK(link.now() == Instant{last[-1] + 100ms + 4 * 700ms});
}

TEST_CASE("a usb-can-a's packets read back as the settings that made them") {
    const std::string text =
        "serial.baud = 9600\ncan = {bitrate = '20k', listen-only = true, single-shot = true}\n"
        "conversion.mode = 'usbcan20'\n"
        "filter = {allow = ['123', '18FEF100'], code = 0x120, mask = 0x7F0, extended-only = true}";
    const Settings profile = check_profile("", as_bytes(text), &find_device("usb-can-a")).settings;
    const auto provisioner = usbcan::make_provisioner();
    Settings adapter;
    adapter.origins = profile.origins;
    for (const Bytes& packet : provisioner->packets(profile, {}))
        CHECK(usbcan::obey(packet, adapter));
    CHECK(provisioner->packets(adapter, {}) == provisioner->packets(profile, {}));
    CHECK_FALSE(
        usbcan::obey(usbcan::make_packet(usbcan::PacketType::settings_usbcan, {}), adapter));
    CHECK(adapter.bitrate == 20'000);
}
