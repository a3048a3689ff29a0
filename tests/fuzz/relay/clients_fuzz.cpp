// Whatever a client of any bus says, the converter gets only whole frames, and a second client sees
// exactly those. How the bytes arrive changes nothing.

#include <algorithm>
#include <utility>

#include "fake_bridge.hpp"
#include "require.hpp"

namespace canfdcom::test {
namespace {

std::string frames_sent(int bus, std::string_view input, std::size_t read_size) {
    FakeBridge bridge("conversion.mode = 'fixed69'",
                      {"candump:listen://0", "slcan:listen://1", "gvret:listen://2"});
    const Peer& witness = bridge.client(0s, 0);
    Peer& client = bridge.client(1s, bus, input);
    client.largest_read = read_size;
    bridge.at(1h, [&] { client.has_closed = true; });
    bridge.run_until(2h);

    const std::uint64_t frames = bridge.tally.passed(Direction::sent);
    require(bridge.converter.heard.size() == 69 * frames, "the converter gets whole records");
    require(std::cmp_equal(std::ranges::count(witness.heard, '\n'), frames),
            "the others see each frame that was sent");
    return bridge.converter.heard;
}

void check(ByteView input) {
    if (input.empty()) return;
    const int bus = input[0] % 3;
    const std::string_view says = as_text(input.subspan(1));
    const std::string whole = frames_sent(bus, says, 4096);
    // A table's columns are guessed from as many of its lines as have come.
    if (bus != 0)
        require(whole == frames_sent(bus, says, input[0] / 3 % 7 + 1), "reads do not matter");
}

}  // namespace
}  // namespace canfdcom::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::test::check({data, size});
    return 0;
}
