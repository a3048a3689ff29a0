// Whatever an SLCAN client says, each line gets one answer, and a receipt means a frame was sent.

#include <algorithm>

#include "require.hpp"
#include "rig.hpp"

namespace canfdcom::test {
namespace {

struct Conversation {
    std::vector<Bytes> answers;
    std::vector<Frame> frames;

    bool operator==(const Conversation&) const = default;
};

Conversation talk(ByteView input, std::size_t read_size) {
    static const Settings settings = settings_of("can.bitrate = '500k'\nconversion.mode = 'slcan'");
    Rig<Converter> rig(settings);
    // Shows that the line has no echo. Otherwise a line that equals an answer would count as one.
    rig.from_port(as_bytes("V\r"));
    rig.wait(100ms);
    rig.port.clear();
    for (std::size_t start = 0; start < input.size(); start += read_size) {
        rig.from_port(input.subspan(start, std::min(read_size, input.size() - start)));
    }
    Conversation conversation;
    for (const auto& event : rig.port) conversation.answers.push_back(event.what);
    for (const auto& event : rig.bus) conversation.frames.push_back(event.what);
    return conversation;
}

std::size_t count_lines(ByteView input) {
    const auto ends_line = [](Byte byte) { return byte == '\r' || byte == '\n' || byte == '\a'; };
    std::size_t lines = 0;
    for (std::size_t i = 1; i < input.size(); ++i) {
        if (ends_line(input[i]) && !ends_line(input[i - 1])) ++lines;
    }
    return lines;
}

void check(ByteView input) {
    const Conversation whole = talk(input, input.size());
    require(whole == talk(input, input.size() % 7 + 1), "how bytes arrive changes nothing");
    require(whole.answers.size() == count_lines(input), "each line gets one answer");
    const auto receipts = std::ranges::count_if(whole.answers, [](const Bytes& answer) {
        return as_text(answer) == "z\r" || as_text(answer) == "Z\r";
    });
    require(std::ssize(whole.frames) == receipts, "a receipt stands for a frame on the bus");
    for (const Frame& frame : whole.frames) {
        require(frame.id <= max_id(frame.extended) && is_valid_length(frame.length, frame.fd),
                "only valid frames reach the bus");
    }
}

}  // namespace
}  // namespace canfdcom::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::test::check({data, size});
    return 0;
}
