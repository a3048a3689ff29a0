#pragma once

#include <optional>

#include "codec/codec.hpp"

namespace canfdcom {

/// Draws bytes in rows of hex, with each field marked and labelled underneath, and `!!` under the
/// byte at fault.
std::string draw_record(ByteView bytes, const Fields& fields,
                        std::optional<std::size_t> culprit = std::nullopt);

}  // namespace canfdcom
