#include "settings/settings.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "timing/sja1000.hpp"

namespace canfdcom {

Origin Settings::origin_of(std::string_view key) const {
    const auto found = origins.find(key);
    if (found != origins.end()) return found->second;
    return {.place = std::string(key), .key = std::string(key)};
}

const Device& Settings::model() const {
    static const Device plain;
    if (device != nullptr) return *device;
    return owner_of_mode != nullptr ? *owner_of_mode : plain;
}

std::optional<std::uint32_t> Settings::effective_bitrate() const {
    return btr ? sja1000::from_btr(*btr).rounded_bitrate() : bitrate;
}

Conversion Settings::conversion(Role role) const {
    Conversion result{.mode = mode,
                      .role = role,
                      .id = id,
                      .extended = extended,
                      .fd = fd,
                      .brs = brs,
                      .with_info = with_info,
                      .with_id = with_id,
                      .id_offset = id_offset,
                      .id_length = id_length.value_or(id_size(extended)),
                      .head = head,
                      .tail = tail,
                      .self_receive = self_receive,
                      .registers = std::make_shared<SlaveSettings>(slave)};
    if (device != nullptr) {
        result.dialect = device->dialect;
        if (device->longest_serial_frame != 0)
            result.longest_serial_frame = device->longest_serial_frame;
    }
    return result;
}

void sort_by_line(Problems& problems) {
    std::ranges::stable_sort(problems, {},
                             [](const Problem& problem) { return problem.origin.line; });
}

void throw_if_any(Problems problems) {
    if (problems.empty()) return;
    sort_by_line(problems);
    UsageError error(to_message(problems.front()));
    for (const Problem& problem : std::span{problems}.subspan(1))
        error.messages.push_back(to_message(problem));
    throw error;
}

}  // namespace canfdcom
