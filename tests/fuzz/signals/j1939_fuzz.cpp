// Each ten bytes are a frame of the transport protocol: its kind, length and delay, its two
// addresses, and its data.

#include "require.hpp"
#include "signals/j1939_transport.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    J1939Transport transport([](FaultKind /*kind*/, const std::string& reason) {
        require(!reason.empty(), "a fault has a reason");
    });
    Timestamp time{};
    for (ByteView rest{data, size}; rest.size() >= 10; rest = rest.subspan(10)) {
        const bool is_packet = (rest[0] & 1) != 0;
        const unsigned destination = rest[1] >> 4 == 15 ? 0xFF : rest[1] >> 4;
        Frame frame{
            .id = (is_packet ? 0x1CEB0000U : 0x1CEC0000U) | destination << 8 | (rest[1] & 15U),
            .extended = true};
        frame.set_payload(rest.subspan(2, 8 - (rest[0] >> 1 & 7)));
        const auto joined = transport.take(frame, time += (rest[0] >> 4) * 100ms);
        if (!joined) continue;
        require(is_packet && (joined->data.size() + 6) / 7 == frame.data[0],
                "the last packet completes a message");
        require(joined->data.back() == frame.payload()[1 + (joined->data.size() - 1) % 7],
                "a message ends with the bytes of that packet");
    }
    transport.finish();
    return 0;
}
