#pragma once

#include <memory>

#include "codec/codec.hpp"

namespace canfdcom {

/// A decoder of fixed records that passes on at once what gives no cause for doubt, and holds the
/// rest until the records after it show whether the stream has slipped.
std::unique_ptr<Decoder> make_aligning_decoder(const Conversion& conversion, DecoderSink& sink);

}  // namespace canfdcom
