#pragma once

#include "codec/layout/layout.hpp"
#include "codec/mode.hpp"

namespace canfdcom::layout {

/// Compiles a layout that has no faults.
Mode mode_of(std::string name, const Layout& layout);

/// For a built-in layout. `remark` goes above it when it is printed.
Mode built_in_mode(std::string name, std::string_view remark, const Layout& layout);

// Short ways to write the parts of a built-in layout.

inline Part constant(Bytes bytes) {
    return {Part::Kind::constant, std::move(bytes)};
}

inline Part ignore(std::size_t size) {
    return {.kind = Part::Kind::ignore, .size = size};
}

inline Part big(std::size_t size, std::vector<BitField> fields) {
    return {.kind = Part::Kind::number, .number = {size, false, std::move(fields)}};
}

inline Part little(std::size_t size, std::vector<BitField> fields, Duration unit = {}) {
    return {.kind = Part::Kind::number, .number = {size, true, std::move(fields)}, .unit = unit};
}

/// Exact, unless it has a size.
inline Part data(std::size_t size = 0) {
    return {.kind = Part::Kind::data, .size = size};
}

}  // namespace canfdcom::layout
