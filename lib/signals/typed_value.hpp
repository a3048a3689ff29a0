#pragma once

#include "signals/signal.hpp"

namespace canfdcom {

struct TypedValue {
    Raw raw = 0;
    bool is_rounded = false;  // the number lay between two steps of the signal
};

/// The raw value for a number or a label; a label may be in quotes. Throws UsageError if the
/// signal cannot have that value.
TypedValue parse_typed_value(const Signal& signal, std::string_view text);

}  // namespace canfdcom
