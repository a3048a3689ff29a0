#pragma once

#include "settings/settings.hpp"

namespace canfdcom {

/// --allow in the tools that only convert. As a flag it filters either flow; in a profile it is the
/// converter's own list, which acts only on frames from CAN.
class AllowFilter {
public:
    explicit AllowFilter(const Settings& settings)
        : list_(settings.filter.allow), origin_(settings.origin_of("allow")) {}

    bool passes_all() const { return !list_; }
    bool passes(const Frame& frame, Flow flow) {
        if (!list_ || (flow == Flow::to_can && origin_.source == Origin::Source::profile))
            return true;
        if (matches(*list_, frame)) return true;
        ++blocked_;
        return false;
    }

    /// How many frames a profile's list has blocked. The user may have forgotten that list.
    std::optional<std::string> summary() const;

private:
    std::optional<IdList> list_;
    Origin origin_;
    std::uint64_t blocked_ = 0;
};

}  // namespace canfdcom
