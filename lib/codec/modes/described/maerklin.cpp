#include "codec/layout/layout_mode.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

using namespace layout;
using enum Meaning;

const Mode modes::maerklin = built_in_mode(
    "maerklin", "# Maerklin's CAN over Ethernet.\n",
    {.from_can = {.record = {big(4, {{id, {31, 0}}}), big(1, {{length, {7, 0}}}), data(8)}},
     .extended = true});

}  // namespace canfdcom
