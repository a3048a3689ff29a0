#pragma once

#include "base/format.hpp"
#include "codec/mode.hpp"
#include "frame_promises.hpp"

namespace canfdcom {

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

}  // namespace canfdcom
