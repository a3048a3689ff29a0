#pragma once

// Seeded bus traffic, and codecs run over it.

#include <random>

#include "codec/mode.hpp"

namespace canfdcom::test {

/// The same numbers with every standard library, which the distributions do not promise.
class Dice {
public:
    explicit Dice(std::uint32_t seed) : engine_(seed) {}

    std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(engine_() % limit); }
    bool one_in(std::size_t chances) { return below(chances) == 0; }
    Byte byte() { return static_cast<Byte>(below(256)); }
    Bytes bytes(std::size_t count);

private:
    std::mt19937 engine_;
};

using Frames = std::vector<Frame>;

enum class Traffic {
    random,      // any ID, type, length and data
    repetitive,  // a dozen IDs, 000 among them, whose data is mostly zeros
    j1939,       // a dozen extended IDs, always with eight bytes
};

Frames make_traffic(Traffic traffic, bool fd, std::size_t count, Dice& dice);

/// The settings with which a mode carries any frame that it can.
Conversion complete_conversion(const Mode* mode);

/// make_traffic(), with other frames in the place of the types that the mode lacks.
Frames make_traffic(Traffic traffic, const Conversion& conversion, std::size_t count, Dice& dice);

/// A request or reply, with its CRC; at most `longest` bytes.
Bytes make_modbus_message(Dice& dice, std::size_t longest = 256);

struct Encoded {
    std::vector<Bytes> serial_frames;
    std::vector<Refusal> refusals;

    Bytes joined() const;
};

Encoded encode(const Conversion& conversion, Flow flow, const Frames& frames);

/// Collects what a decoder finds.
struct Decoded final : DecoderSink {
    Frames frames;
    std::vector<std::uint64_t> middles;  // the offset of the middle of each frame's record
    std::vector<std::string> damages;
    std::uint64_t accounted = 0;  // bytes in records and skipped ranges
    std::uint64_t record_end = 0;

    void on_frame(const FrameEvent& event) override;
    void on_packet(const Record& record) override { accounted += record.bytes.size(); }
    void on_damage(const Damage& damage) override;
};

/// Feeds the serial frames with a gap after each; with `dice`, in reads of random sizes.
Decoded decode(const Conversion& conversion, Flow flow, const std::vector<Bytes>& serial_frames,
               Dice* dice = nullptr);

/// `123#11 456#`, which reads better in a failure than a vector does.
std::string spell(const Frames& frames);

}  // namespace canfdcom::test
