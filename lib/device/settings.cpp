#include "device/settings.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace canfdcom {

Origin Settings::origin_of(std::string_view key) const {
    const auto found = origins.find(key);
    return found != origins.end() ? found->second : Origin{.place = std::string(key)};
}

Conversion Settings::conversion(Mode codec_mode, Role role) const {
    Conversion result{.mode = codec_mode,
                      .role = role,
                      .id = id,
                      .extended = extended,
                      .fd = fd,
                      .brs = brs,
                      .with_info = with_info,
                      .with_id = with_id,
                      .id_offset = id_offset,
                      .id_length = id_length.value_or(extended ? 4 : 2)};
    if (device != nullptr) {
        result.dialect = device->dialect;
        if (device->longest_serial_frame != 0)
            result.longest_serial_frame = device->longest_serial_frame;
    }
    return result;
}

void throw_if_any(Problems problems) {
    if (problems.empty()) return;
    std::ranges::stable_sort(problems, {},
                             [](const Problem& problem) { return problem.origin.line; });
    std::string text;
    for (const Problem& problem : problems) {
        if (!text.empty()) text += '\n';
        text += problem.origin.place + ": " + problem.reason;
    }
    throw UsageError(text);
}

}  // namespace canfdcom
