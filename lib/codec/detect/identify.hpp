#pragma once

#include <optional>

#include "codec/mode.hpp"

// Tells the mode from a sample of bytes, by decoding it in each and weighing the results.

namespace canfdcom {

/// One direction's bytes, with the pauses between them.
struct Sample {
    struct Mark {
        std::size_t position;
        Pause pause;
    };

    Flow flow = Flow::from_can;
    Bytes bytes{};
    std::vector<Mark> marks{};

    void mark(Pause pause);

    /// Gaps only reach decoders that take them as hints.
    void replay(Decoder& decoder, bool with_gaps) const;
};

struct Identification {
    /// The modes that fit, best first. More than one means that the bytes cannot decide.
    std::vector<Conversion> candidates{};

    /// How many frames and packets speak for the best.
    std::size_t records = 0;

    /// Another mode that gives the same frames as the best, so far.
    std::optional<Conversion> twin{};

    /// For each sample, where the best candidate's last record ends.
    std::vector<std::uint64_t> ends{};

    /// Packets alone do not tell usbcan from usbcan20.
    bool has_frames = false;

    /// With no candidate: what would fit, if the last data byte were not always a check.
    std::optional<Conversion> but_for_check{};

    bool is_certain() const { return candidates.size() == 1; }
};

/// Tries those of `modes` that bytes can reveal, with the other settings taken from `base`.
Identification identify(std::span<const Sample> samples, Conversion base, const Modes& modes);

/// Whether the bytes of a converter with these settings give its mode away.
inline bool can_detect(const Conversion& conversion) {
    const Wire wire = wire_of(conversion, Flow::from_can);
    return conversion.mode->detection && wire.framing != Framing::gap && wire.has_id;
}

/// Whether a program seems to have saved the bytes as text, and so replaced those above 7F.
bool went_through_text(std::span<const Sample> samples);

inline constexpr std::string_view saved_as_text =
    "the bytes seem to have been saved in text mode, which loses or alters them; capture again in "
    "hex or binary";

/// The profile keys that detection sets, as in TOML: `with-id` and `true`, `head` and `0x40`.
std::vector<std::pair<std::string_view, std::string>> detected_keys(const Conversion& conversion);

/// `--mode transparent --with-info --with-id`
std::string flags_for(const Conversion& conversion);

/// Whether one of the modes passes data without any header, which cannot be detected.
bool has_bare_data(const Modes& modes);

/// Why no mode was chosen, and which flags to give.
Message explain_failure(const Identification& result, std::span<const Sample> samples,
                        const Modes& modes);

}  // namespace canfdcom
