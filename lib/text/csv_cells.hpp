#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/time.hpp"

namespace canfdcom::csv {

inline constexpr std::string_view delimiters = ",;\t";

/// Cuts a row into cells, without their quotes and the blanks around them.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells);

/// The unit that a title in lower case names, as `time [ms]` does.
std::optional<Duration> unit_in_title(std::string_view title);

/// A whole cell such as `-0.25`, `0,25` or `2.5e-1`, which counts `unit`s.
std::optional<Duration> parse_duration(std::string_view cell, Duration unit);

}  // namespace canfdcom::csv
