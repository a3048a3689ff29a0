#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include "codec/codec.hpp"

namespace canfdcom {

struct Sample;

/// What tells a receiver where a serial frame ends.
enum class Framing {
    content,      // the bytes themselves
    crc_and_gap,  // length and CRC; gaps help us, and a converter needs them
    gap,          // only the silence after it
};

/// What the bytes of one flow show.
struct Wire {
    Framing framing = Framing::content;
    bool has_id = true;
    bool is_stream = false;  // the data is the same wherever the bytes are cut
};

/// How the bytes of a mode give it away.
struct Detection {
    enum class Proof {
        marks,       // constant bytes or a checksum, so that a few records are enough
        delimiters,  // bytes that the owner has chosen
        padding,     // valid headers, and zeros after the data
        headers,     // valid headers alone
    };

    Proof proof = Proof::marks;

    /// Roughly, in bits, how unlikely the record is by chance.
    std::function<int(const Frame&, ByteView record)> weigh;

    /// The settings that are worth a trial, if `base` is not enough.
    std::function<std::vector<Conversion>(std::span<const Sample>, Conversion base)> guess{};

    bool packets_are_text = false;  // and so prove nothing

    /// While every record starts with `twin_start`, the mode `twin` gives the same frames.
    const Mode* twin = nullptr;
    Byte twin_start = 0;
};

/// A Detection::weigh for records that are the less likely the longer they are.
inline auto bits_per_byte(int bits) {
    return [bits](const Frame&, ByteView record) { return bits * static_cast<int>(record.size()); };
}

using MakeDecoder = std::function<std::unique_ptr<Decoder>(Flow, DecoderSink&)>;

/// A function that gives the same answer whatever it is asked.
template <typename Answer>
auto always(Answer answer) {
    return [answer](const auto&...) { return answer; };
}

/// One way to write CAN frames as serial bytes. Shared code asks it, and never compares it.
struct Mode {
    enum class Payload {
        frames,
        modbus,     // any Modbus RTU message, in segments
        registers,  // the converter is a Modbus server, whose registers stand for frames
    };
    enum class Fd { never, if_set, always };

    std::string name;
    Payload payload = Payload::frames;
    Fd fd = Fd::never;
    const Mode* fd_counterpart = nullptr;  // the same records, with or without CAN FD
    std::vector<std::string_view> keys{};  // the settings that only some modes have
    bool is_text = false;                  // lines of ASCII
    std::size_t record_size = 0;           // if only its size shows where a record ends

    std::function<Wire(const Conversion&, Flow)> wire = always(Wire{});

    /// Why the settings are not enough for a codec, if they are not.
    std::function<std::optional<Message>(const Conversion&)> missing = always(std::nullopt);

    std::function<std::unique_ptr<Decoder>(const Conversion&, Flow, DecoderSink&)> make_decoder{};

    /// In place of make_decoder, where a reply can be read only with its request.
    std::function<MakeDecoder(const Conversion&)> make_dialogue{};

    std::function<std::unique_ptr<Encoder>(const Conversion&, Flow, SerialSink&)> make_encoder;

    /// Labels the fields of a record, which may be invalid or cut short.
    std::function<Fields(const Conversion&, Flow, ByteView record)> explain;

    /// Changes the data of a frame so that it makes a serial frame by itself.
    std::function<void(Frame&)> make_whole{};

    std::optional<Detection> detection{};

    /// The text of a layout file that reads and writes the same frames.
    std::function<std::string(const Conversion&)> as_layout{};

    bool carries_fd() const { return fd != Fd::never; }
    bool has_key(std::string_view key) const { return std::ranges::contains(keys, key); }
    bool has_marks() const { return detection && detection->proof == Detection::Proof::marks; }
};

using Modes = std::vector<const Mode*>;

/// Those that are built in, in the order of --help.
const Modes& all_modes();

std::vector<std::string_view> names_of(const Modes& modes);

/// Throws UsageError.
const Mode& parse_mode(std::string_view name);

inline Wire wire_of(const Conversion& conversion, Flow flow) {
    return conversion.mode->wire(conversion, flow);
}

/// Throws UsageError if a setting is missing. So do the next three functions.
void require_complete(const Conversion& conversion);

/// Makes the decoders for the flows of one link.
MakeDecoder decoders_for(const Conversion& conversion);

std::unique_ptr<Decoder> make_decoder(const Conversion& conversion, Flow flow, DecoderSink& sink);
std::unique_ptr<Encoder> make_encoder(const Conversion& conversion, Flow flow, SerialSink& sink);

}  // namespace canfdcom
