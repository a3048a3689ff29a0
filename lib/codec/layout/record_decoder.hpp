#pragma once

#include <memory>

#include "codec/layout/record_codec.hpp"

namespace canfdcom::layout {

std::unique_ptr<Decoder> make_record_decoder(std::shared_ptr<const RecordCodec> codec, Role role,
                                             DecoderSink& sink);

}  // namespace canfdcom::layout
