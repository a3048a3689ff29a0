#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

namespace canfdcom {

/// Why some input was left out. Scripts see the names, so they never change.
enum class FaultKind {
    unreadable_line,
    error_frame,
    not_carried,
    invalid_record,
    bad_checksum,
    incomplete,
    broken_sequence,
    too_long,
    line_error,
    lost_bytes,
    other_port,
};

inline constexpr std::array<std::string_view, 11> fault_kind_names = {
    "unreadable-line", "error-frame", "not-carried", "invalid-record", "bad-checksum", "incomplete",
    "broken-sequence", "too-long",    "line-error",  "lost-bytes",     "other-port",
};

constexpr std::string_view name_of(FaultKind kind) {
    return fault_kind_names[std::to_underlying(kind)];
}

using FaultCounts = std::array<std::uint64_t, fault_kind_names.size()>;

}  // namespace canfdcom
