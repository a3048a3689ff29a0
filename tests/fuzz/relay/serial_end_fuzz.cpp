// The bridge and the emulator under any bytes, pauses and lost links: they pass only valid frames,
// and come to rest. Settings packets change the emulator's decoder in the middle of a read.

#include <fuzzer/FuzzedDataProvider.h>

#include "base/error.hpp"
#include "devices/driver.hpp"
#include "require.hpp"
#include "rig.hpp"

namespace canfdcom::test {
namespace {

const std::vector<Settings>& all_settings() {
    static const std::vector<Settings> all = {
        settings_of("device = 'usb-can-a'"),
        settings_of("device = 'modbus-hub'"),
        settings_of("device = 'can232'\nconversion.mode = 'fixed13'"),
        settings_of("device = 'can232'\nconversion = { mode = 'transparent-id', id-offset = 2 }"),
        settings_of(
            "device = 'can-module'\nconversion = { mode = 'modbus', forward-interval = 5 }"),
        settings_of("conversion = { mode = 'fixed69', forward-interval = 5 }"),
        settings_of("conversion = { mode = 'transparent', with-info = true, with-id = true }"),
        settings_of("conversion.mode = 'slcan'"),
    };
    return all;
}

Bytes usbcan_packet(Bytes body) {
    body.resize(17);
    Bytes packet = {0xAA, 0x55};
    append(packet, body);
    packet.push_back(byte_sum(body));
    return packet;
}

template <typename Kind>
void drive(const Settings& settings, FuzzedDataProvider& input) try {
    Rig<Kind> rig(settings, Medium::pseudo_terminal, {.echo = input.ConsumeBool()});
    Bytes read;
    while (input.remaining_bytes() > 0) {
        // Three bits of kind, and five of length or time.
        const Byte shape = input.ConsumeBytes<Byte>(1).front();
        const std::size_t size = shape % 32;
        switch (shape / 32) {
            case 0: rig.wait(size * size * 200us); break;
            case 1:
                rig.serial_end.on_disconnected();
                rig.serial_end.on_connected();
                break;
            case 2: rig.serial_end.on_line_error(); break;
            case 3: {
                Frame frame{.id = static_cast<std::uint32_t>(size / 9)};
                frame.set_payload(input.ConsumeBytes<Byte>(size % 9));
                rig.from_bus(frame);
                break;
            }
            case 4: append(read, usbcan_packet(input.ConsumeBytes<Byte>(size))); continue;
            case 5: append(read, input.ConsumeBytes<Byte>(size)); continue;
            default: append(read, input.ConsumeBytes<Byte>(size));
        }
        if (!read.empty()) rig.from_port(std::exchange(read, {}));
    }
    rig.wait(1h);
    require(!rig.deadline(), "an idle serial_end needs no timer");
    for (const auto& [time, frame] : rig.bus) {
        require(frame.id <= max_id(frame.extended) && is_valid_length(frame.length, frame.fd),
                "only valid frames reach the bus");
    }
} catch (const IoError&) {
    require(driver_of(settings.model()).setup.make != nullptr,
            "only an adapter's refusal ends a run");
}

void run(FuzzedDataProvider input) {
    const auto choice = input.ConsumeIntegral<Byte>();
    const Settings& settings = all_settings()[choice % all_settings().size()];
    if (choice < 0x80) {
        drive<Converter>(settings, input);
    } else {
        drive<Host>(choice < 0xF0 ? settings : Settings{}, input);
    }
}

}  // namespace
}  // namespace canfdcom::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::test::run({data, size});
    return 0;
}
