// Three bytes choose the settings; the rest are serial bytes, with a pause at every FE.

#include "base/format.hpp"
#include "codec/mode.hpp"
#include "codec/modes/table.hpp"
#include "devices/table.hpp"
#include "frame_promises.hpp"
#include "settings/device.hpp"

namespace canfdcom {
namespace {

Conversion choose(ByteView choice) {
    Conversion conversion;
    conversion.mode = all_modes()[(choice[0] & 15) % all_modes().size()];
    if (conversion.mode == &modes::modbus_slave) conversion.mode = &modes::slcan;
    conversion.dialect = listed(device_table())[(choice[0] >> 4 & 3) % 3].dialect;
    conversion.role = static_cast<Role>((choice[0] >> 6) % 3);
    conversion.extended = (choice[1] & 1) != 0;
    conversion.fd = (choice[1] & 2) != 0 && conversion.mode->carries_fd();
    conversion.with_info = (choice[1] & 4) != 0;
    conversion.with_id = (choice[1] & 8) != 0;
    conversion.id_offset = choice[1] >> 5;
    conversion.id_length = 1 + (choice[2] & (conversion.extended ? 3 : 1));
    conversion.head = 0x40;
    conversion.tail = (choice[1] & 4) != 0 ? 0x40 : 0x1A;
    return conversion;
}

/// Writes down all that a decoder finds, and explains each record as --explain would.
class Transcript final : public DecoderSink {
public:
    Transcript(const Conversion& conversion, Flow flow) : conversion_(conversion), flow_(flow) {}

    std::string of(ByteView bytes, std::size_t read_size) {
        const auto decoder = make_decoder(conversion_, flow_, *this);
        while (!bytes.empty()) {
            const ByteView read = bytes.first(std::min(read_size, bytes.size()));
            const std::size_t mark = as_text(read).find('\xFE');
            const std::size_t size = mark == std::string_view::npos ? read.size() : mark + 1;
            decoder->feed(read.first(size));
            bytes = bytes.subspan(size);
            if (mark != std::string_view::npos)
                decoder->pause(static_cast<Pause>(bytes.size() % 3));
        }
        decoder->pause(Pause::end);
        require(decoder->pending() == 0, "the end decides every byte");
        return std::exchange(text_, {});
    }

private:
    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        check_fields(event.record.bytes);
        text_ += fmt::format("{} {}\n", event.record.offset, to_string(event.frame));
    }

    void on_packet(const Record& record) override {
        check_fields(record.bytes);
        text_ += fmt::format("{} packet\n", record.offset);
    }

    void on_damage(const Damage& damage) override {
        check_fields(damage.start.bytes);
        text_ += fmt::format("{} {}\n", damage.start.offset, describe(damage).text);
    }

    void check_fields(ByteView record) const {
        for (const Field& field : conversion_.mode->explain(conversion_, flow_, record))
            require(field.start + field.size <= record.size(), "a field lies inside its record");
    }

    Conversion conversion_;
    Flow flow_;
    std::string text_;
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    if (size < 3) return 0;
    const ByteView input{data, size};
    Transcript transcript(choose(input), (input[1] & 16) != 0 ? Flow::to_can : Flow::from_can);
    const ByteView bytes = input.subspan(3);
    require(transcript.of(bytes, size) == transcript.of(bytes, 1 + (input[2] >> 2)),
            "how the bytes are cut into reads changes nothing");
    return 0;
}
