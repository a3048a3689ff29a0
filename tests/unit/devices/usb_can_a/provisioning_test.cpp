#include "devices/usb_can_a/driver.hpp"

#include <doctest/doctest.h>

#include "base/hex.hpp"
#include "devices/table.hpp"
#include "devices/usb_can_a/packets.hpp"
#include "fake_link.hpp"
#include "provision/check.hpp"

using namespace canfdcom;

TEST_CASE("a usb-can-a that never answers is given the time that it is deaf") {
    const std::string text = "serial.baud = 38400\ncan.bitrate = '1M'\nfilter.block = []";
    const Settings profile =
        check_profile(device_table(), "", as_bytes(text), &find_device(device_table(), "usb-can-a"))
            .settings;
    FakeLink link;
    link.answer(1ms, "traffic does not cut a wait short");
    const auto configurator = usbcan::make_configurator();
    UnitReport report{"port", configurator->settings_to_write(profile)};
    configurator->apply(link, {.now = profile}, profile, report);
    const auto last = link.write_times.end();
    // This link takes no time to write, so the time of each packet shows in the pause after it.
    CHECK(last[-3] >= 2800ms);
    CHECK(last[-2] - last[-3] == profile.serial.time_of(20) + 100ms);
    CHECK(last[-1] - last[-2] == profile.serial.time_of(5) + 100ms + 4 * 700ms);
    CHECK(link.now() == Instant{last[-1] + profile.serial.time_of(20) + 100ms + 4 * 700ms});
}

TEST_CASE("a usb-can-a's packets read back as the settings that made them") {
    const std::string text =
        "serial.baud = 9600\ncan = {bitrate = '20k', listen-only = true, single-shot = true}\n"
        "conversion.mode = 'usbcan20'\n"
        "filter = {allow = ['123', '18FEF100'], code = 0x120, mask = 0x7F0, extended-only = true}";
    const Settings profile =
        check_profile(device_table(), "", as_bytes(text), &find_device(device_table(), "usb-can-a"))
            .settings;
    const auto configurator = usbcan::make_configurator();
    Settings adapter;
    adapter.origins = profile.origins;
    for (const Fact& packet : configurator->dry_run(profile, {}))
        CHECK(usbcan::obey(parse_hex_bytes(spell(packet)).value(), adapter));
    CHECK(configurator->dry_run(adapter, {}) == configurator->dry_run(profile, {}));
    CHECK_FALSE(
        usbcan::obey(usbcan::make_packet(usbcan::PacketType::settings_usbcan, {}), adapter));
    CHECK(adapter.bitrate == 20'000);
}
