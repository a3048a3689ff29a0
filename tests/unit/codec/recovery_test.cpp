// The modes that state their length recover from damage at least as well as usbcan does.

#include <doctest/doctest.h>

#include <algorithm>

#include "base/format.hpp"
#include "codec/detect/identify.hpp"
#include "codec/modes/table.hpp"
#include "traffic.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

constexpr std::size_t trials = 6000;

struct Misreads {
    std::size_t lost = 0;   // sound frames
    std::size_t wrong = 0;  // frames that were never sent
};

/// The second of four frames loses or gains 1 to 3 bytes.
Misreads count_misreads(const Conversion& conversion, Flow flow) {
    Misreads misreads;
    Dice dice(1);
    for (std::size_t trial = 0; trial < trials; ++trial) {
        Frames sent = make_traffic(static_cast<Traffic>(trial % 3), conversion, 4, dice);
        Encoded encoded = encode(conversion, flow, sent);
        Bytes& record = encoded.serial_frames[1];
        const Bytes noise = dice.bytes(1 + dice.below(3));
        if (trial % 2 == 0) {
            const auto at = record.begin() + dice.below(record.size() - noise.size() + 1);
            record.erase(at, at + std::ssize(noise));
        } else {
            record.insert(record.begin() + dice.below(record.size()), noise.begin(), noise.end());
        }
        const Frames found = decode(conversion, flow, {encoded.joined()}).frames;
        const auto is_in = [](const Frames& frames, const Frame& frame) {
            return std::ranges::contains(frames, frame);
        };
        for (const Frame& frame : found) misreads.wrong += is_in(sent, frame) ? 0 : 1;
        for (const std::size_t sound : {0, 2, 3})
            misreads.lost += is_in(found, sent[sound]) ? 0 : 1;
    }
    MESSAGE(fmt::format("{}, {}: {} lost and {} wrong in {} damages", flags_for(conversion),
                        flow_names[static_cast<std::size_t>(flow)], misreads.lost, misreads.wrong,
                        trials));
    return misreads;
}

}  // namespace

TEST_CASE("recovery: no mode with a length does worse than usbcan") {
    const Misreads usbcan = count_misreads({.mode = &modes::usbcan}, Flow::from_can);
    const auto check = [&](const Conversion& conversion, Flow flow) {
        const Misreads misreads = count_misreads(conversion, flow);
        CHECK(misreads.lost <= usbcan.lost);
        CHECK(misreads.wrong <= usbcan.wrong);
    };
    for (const Mode* mode : {&modes::head_tail, &modes::at_frame, &modes::damiao, &modes::robotell})
        check(complete_conversion(mode), Flow::from_can);
    check({.mode = &modes::damiao}, Flow::to_can);
    check({.mode = &modes::head_tail, .head = 0x7E, .tail = 0x7E}, Flow::from_can);
}
