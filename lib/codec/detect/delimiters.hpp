#pragma once

#include "codec/detect/identify.hpp"

namespace canfdcom {

/// `base` in head-tail, with each pair of head and tail that is worth a trial. A head or a tail
/// that `base` has is kept.
std::vector<Conversion> likely_delimiters(std::span<const Sample> samples, const Conversion& base);

}  // namespace canfdcom
