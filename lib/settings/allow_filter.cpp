#include "settings/allow_filter.hpp"

#include <fmt/core.h>

#include "base/strings.hpp"
#include "cli/messages.hpp"

namespace canfdcom {

void AllowFilter::summarise() const {
    if (blocked_ == 0 || origin_.source != Origin::Source::profile) return;
    say(fmt::format("{}: the list blocked {}", origin_.place, count_of(blocked_, "frame")));
}

}  // namespace canfdcom
