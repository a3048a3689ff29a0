#include "settings/allow_filter.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {

std::optional<std::string> AllowFilter::summary() const {
    if (blocked_ == 0 || origin_.source != Origin::Source::profile) return std::nullopt;
    return fmt::format("{}: the list blocked {}", origin_.place, count_of(blocked_, "frame"));
}

}  // namespace canfdcom
