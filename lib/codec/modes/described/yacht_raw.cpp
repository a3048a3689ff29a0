#include "codec/layout/layout_mode.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

using namespace layout;

const Mode modes::yacht_raw = built_in_mode(
    "yacht-raw", "# The RAW protocol of Yacht Devices gateways.\n",
    {.from_can = {.lines = {LinePattern("{time:clock} {direction} {id:8} {data:2}",
                                        {.extended = true, .fd = false})}},
     .to_can = Format{.lines = {LinePattern("{id:8} {data:2}", {.extended = true, .fd = false})}},
     .extended = true});

}  // namespace canfdcom
