#pragma once

#include <optional>
#include <span>
#include <string>

#include "codec/detect/identify.hpp"

namespace canfdcom {

/// What bytes that fit no mode plainly are, if they are not noise: text, or regular records.
std::optional<std::string> diagnose(std::span<const Sample> samples);

}  // namespace canfdcom
