// The Modbus slave. Chance seldom gets a CRC right, so each piece of input is given one.

#include <fuzzer/FuzzedDataProvider.h>

#include "codec/modes/modbus/modbus_rtu.hpp"
#include "require.hpp"
#include "rig.hpp"

namespace canfdcom::test {
namespace {

constexpr std::string_view profile = R"(
device = "can232"
conversion.mode = "modbus-slave"
slave.send = [{ register = 1, id = 0x123, length = 5 }]
slave.receive = [{ register = 2, id = 0x181 }]
)";

/// What the manual says that a request does, worked out apart from the code under test.
struct Expected {
    Bytes reply;
    Bytes sent;
};

Expected expect(ByteView request, ByteView registers) {
    const Byte function = request[1];
    if (request[0] > 1 || function >= 0x80) return {};
    const auto refuse = [&](Byte code) { return Expected{{1, Byte(function + 0x80), code}, {}}; };
    const bool reads = function == 3 || function == 4;
    if (!reads && function != 6 && function != 16) return refuse(1);
    if (request.size() < 6) return refuse(3);

    const std::size_t size = function == 6 ? 2 : 2 * load_big_endian(request.subspan(4, 2));
    const bool is_whole =
        function == 16 ? request.size() == 7 + size && request[6] == size : request.size() == 6;
    if (size < 2 || size > 8 || !is_whole) return refuse(3);
    if (load_big_endian(request.subspan(2, 2)) != (reads ? 2 : 1)) return refuse(2);

    Expected expected;
    if (reads) {
        expected.reply = {1, function, static_cast<Byte>(size)};
        append(expected.reply, registers.first(size));
    } else {
        append(expected.reply, request.first(6));
        append(expected.sent, request.last(size));
        expected.sent.resize(5);
    }
    return expected;
}

void ask(Rig<Converter>& rig, Bytes request, ByteView registers) {
    Expected expected = expect(request, registers);
    if (request[0] == 0) expected.reply.clear();
    if (!expected.reply.empty()) modbus::append_crc(expected.reply);

    rig.port.clear();
    rig.bus.clear();
    modbus::append_crc(request);
    rig.from_port(request);
    rig.wait(1s);
    require(rig.port.size() <= 1 && rig.bus.size() <= 1, "a request acts at most once");
    require((rig.port.empty() ? Bytes{} : rig.port[0].what) == expected.reply,
            "the reply is right");
    require(
        as_text(rig.bus.empty() ? ByteView{} : rig.bus[0].what.payload()) == as_text(expected.sent),
        "the frame is right");
}

void converse(FuzzedDataProvider input) {
    static const Settings settings = settings_of(profile);
    Rig<Converter> rig(settings);
    Bytes registers(max_classic_length);
    while (input.remaining_bytes() > 0) {
        // Two bits of kind, and six of length.
        const Byte shape = input.ConsumeBytes<Byte>(1).front();
        Bytes bytes = input.ConsumeBytes<Byte>(shape % 64);
        if (shape >= 0xC0) {
            rig.from_port(bytes);  // noise
            rig.wait(1s);
        } else if (shape >= 0x80 && bytes.size() <= max_classic_length) {
            Frame frame{.id = 0x181};
            frame.set_payload(bytes);
            rig.from_bus(frame);
            registers = bytes;
            registers.resize(max_classic_length);
        } else if (bytes.size() >= 2) {
            ask(rig, bytes, registers);
        }
    }
}

}  // namespace
}  // namespace canfdcom::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::test::converse({data, size});
    return 0;
}
