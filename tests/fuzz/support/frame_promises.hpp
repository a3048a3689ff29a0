#pragma once

#include <utility>

#include "logs/readers/candump_line.hpp"
#include "logs/writers/writers.hpp"
#include "require.hpp"

namespace canfdcom {

inline void require_valid(const Frame& frame) {
    require(frame.id <= max_id(frame.extended), "the ID fits its type");
    require(is_valid_length(frame.length, frame.fd), "the length exists");
    require(frame.fd ? !frame.remote : !frame.brs && !frame.esi, "the flags go together");
    const LogEntry line = read_candump_line(to_string(frame));
    require(line.kind == LogEntry::Kind::frame && line.frame == frame, "its text reads back");
}

}  // namespace canfdcom
