// A usb-can-a's status is one that it sent, and the packets that it obeys can be made again.

#include "base/error.hpp"
#include "devices/usb_can_a/driver.hpp"
#include "devices/usb_can_a/packets.hpp"
#include "fuzzed_link.hpp"
#include "require.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    using namespace canfdcom::usbcan;
    if (size >= 17) {
        const PacketType type = PacketType::settings_usbcan;
        Settings settings;
        if (obey(make_packet(type, {data, 16}), settings))
            require(settings_packet(settings)[3] == data[0], "a rate that is obeyed has its code");
    }
    FuzzedDataProvider input(data, size);
    FuzzedLink link(input);
    try {
        Bytes head = {0xAA, 0x55, 0x04};
        for (const Fact& count : read_error_counts(link, {}).settings)
            head.push_back(static_cast<Byte>(std::get<std::uint32_t>(count.second)));
        require(!std::ranges::search(link.said, head).empty(), "the status was sent");
    } catch (const IoError&) {
        require(link.writes.size() == 3, "it is asked for three times");
    }
    return 0;
}
