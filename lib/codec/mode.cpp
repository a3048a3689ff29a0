#include "codec/mode.hpp"

#include "base/error.hpp"
#include "base/values.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

const Modes& all_modes() {
#define CANFDCOM_ADDRESS(name) &modes::name,
    static const Modes all = {CANFDCOM_MODES(CANFDCOM_ADDRESS)};
    return all;
}

std::vector<std::string_view> names_of(const Modes& modes) {
    std::vector<std::string_view> names;
    for (const Mode* mode : modes) names.emplace_back(mode->name);
    return names;
}

const Mode& parse_mode(std::string_view name) {
    return *all_modes()[parse_choice(name, names_of(all_modes()))];
}

void require_complete(const Conversion& conversion) {
    if (const auto reason = conversion.mode->missing(conversion)) throw UsageError(*reason);
}

MakeDecoder decoders_for(const Conversion& conversion) {
    require_complete(conversion);
    if (conversion.mode->make_dialogue) return conversion.mode->make_dialogue(conversion);
    return std::bind_front(conversion.mode->make_decoder, conversion);
}

std::unique_ptr<Decoder> make_decoder(const Conversion& conversion, Flow flow, DecoderSink& sink) {
    return decoders_for(conversion)(flow, sink);
}

std::unique_ptr<Encoder> make_encoder(const Conversion& conversion, Flow flow, SerialSink& sink) {
    require_complete(conversion);
    return conversion.mode->make_encoder(conversion, flow, sink);
}

}  // namespace canfdcom
