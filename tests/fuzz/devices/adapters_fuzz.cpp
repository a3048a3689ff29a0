// The devices that answer: their emulators, set-ups and configurators under any bytes.

#include "base/error.hpp"
#include "devices/driver.hpp"
#include "fuzzed_link.hpp"
#include "provision/configurator.hpp"
#include "require.hpp"
#include "rig.hpp"

namespace canfdcom::test {
namespace {

const std::vector<Settings>& all_settings() {
    static const std::vector<Settings> all = {
        settings_of("device = 'csm300'\ncan.bitrate = '1M'\nconversion = { head = 1, tail = 2 }"),
        settings_of("device = 'ecan-401'\nconversion = { mode = 'head-tail', head = 1, tail = 1 }"),
        settings_of("device = 'e810'\nconversion.mode = 'transparent'"),
        settings_of("device = 'robstride'\ncan.bitrate = '1M'"),
        settings_of("device = 'damiao'\ncan.bitrate = '1M'"),
        settings_of("device = 'robotell'\ncan = { bitrate = '1M', single-shot = false }"),
    };
    return all;
}

template <typename Kind>
void listen(const Settings& settings, FuzzedLink& peer) {
    Rig<Kind> rig(settings);
    for (Instant before{}; true; before = peer.now()) {
        const Bytes bytes = peer.read(1min);
        rig.wait(peer.now() - before);
        if (bytes.empty()) break;
        rig.from_port(bytes);
        rig.from_bus("123#11");
    }
    for (const auto& [time, frame] : rig.bus) {
        require(frame.id <= max_id(frame.extended) && frame.length <= max_classic_length,
                "only valid frames reach the bus");
    }
}

void provision(const Settings& settings, FuzzedLink& peer) {
    if (driver_of(*settings.device).make_configurator == nullptr) return;
    const auto configurator = driver_of(*settings.device).make_configurator();
    UnitReport report{"port", configurator->settings_to_write(settings)};
    configurator->apply(peer, {.now = settings}, settings, report);
    require(!peer.said.empty(), "success needs an answer");
}

}  // namespace
}  // namespace canfdcom::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    if (size == 0) return 0;
    const Settings& settings = test::all_settings()[data[0] % 8 % test::all_settings().size()];
    FuzzedDataProvider input(data + 1, size - 1);
    FuzzedLink peer(input);
    const int part = data[0] / 8 % 3;
    try {
        if (part == 0) test::listen<Converter>(settings, peer);
        if (part == 1) test::listen<Host>(settings, peer);
        if (part == 2) test::provision(settings, peer);
    } catch (const IoError&) {
        require(part != 0, "no host can end the emulator");
    }
    return 0;
}
