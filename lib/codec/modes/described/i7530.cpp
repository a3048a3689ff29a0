#include "codec/layout/layout_mode.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

using namespace layout;

const Mode modes::i7530 = built_in_mode(
    "i7530", "# ICP DAS I-7530 and I-7565, without their optional checksum.\n",
    {.from_can = {.lines = {LinePattern("t{id:3}{length:1}{data:joined}",
                                        {.extended = false, .remote = false, .fd = false}),
                            LinePattern("T{id:3}{length:1}",
                                        {.extended = false, .remote = true, .fd = false}),
                            LinePattern("e{id:8}{length:1}{data:joined}",
                                        {.extended = true, .remote = false, .fd = false}),
                            LinePattern("E{id:8}{length:1}",
                                        {.extended = true, .remote = true, .fd = false})}},
     .line_end = "\r"});

}  // namespace canfdcom
