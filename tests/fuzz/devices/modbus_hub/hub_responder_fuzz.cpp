// Whatever the emulated hub is asked, its replies are valid and its state file can be read again.

#include <fuzzer/FuzzedDataProvider.h>

#include "devices/modbus_hub/state.hpp"
#include "require.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    using namespace canfdcom::hub;
    for (const FoundPacket& found : find_packets({data, size}))
        require(packet_size(found.packet) == found.packet.size(), "what is found is a packet");

    // A function, a length and the data, so that no checksum stands in the fuzzer's way.
    FuzzedDataProvider input(data, size);
    Responder responder(Memory::factory());
    while (input.remaining_bytes() >= 2) {
        const Bytes head = input.ConsumeBytes<Byte>(2);
        const Bytes body = input.ConsumeBytes<Byte>(head[1] % (most_packet_data + 1));
        if (head[0] > static_cast<Byte>(Function::read_detected)) {
            const bool extended = head[0] % 2 == 1;
            responder.observe({.id = load_big_endian(body) & max_id(extended),
                               .extended = extended,
                               .length = static_cast<Byte>(head[1] % 9)});
            continue;
        }
        const Bytes reply = responder.answer(make_packet(static_cast<Function>(head[0]), body));
        require(packet_size(reply) == reply.size(), "a reply is a packet");
    }
    require(parse_state("", as_bytes(format_state(responder.memory()))) == responder.memory(),
            "the state survives its file");
    return 0;
}
