#pragma once

#include <string>
#include <vector>

#include "can/frame.hpp"

namespace canfdcom {

/// One entry of an allow-list or block-list.
struct IdRule {
    enum class Kind { range, mask, inverted_mask };

    Kind kind = Kind::range;
    bool extended = false;
    std::uint32_t id = 0;
    std::uint32_t last = 0;  // of a range
    std::uint32_t mask = 0;

    static IdRule single(std::uint32_t id, bool extended) {
        return {.extended = extended, .id = id, .last = id};
    }

    bool is_single() const { return kind == Kind::range && id == last; }
    bool matches(const Frame& frame) const;
    bool operator==(const IdRule&) const = default;
};

using IdList = std::vector<IdRule>;

/// Reads `008,022-066,00000055,100:700,100~700`; throws UsageError.
IdList parse_id_list(std::string_view text);

/// The form that parse_id_list reads.
std::string to_string(const IdRule& rule);
std::string to_string(const IdList& list);

bool matches(const IdList& list, const Frame& frame);

}  // namespace canfdcom
