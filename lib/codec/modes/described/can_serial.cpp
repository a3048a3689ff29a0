#include "codec/layout/layout_mode.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

using namespace layout;
using enum Meaning;

const Mode modes::can_serial = built_in_mode(
    "can-serial",
    "# The interface 'serial' of python-can. Before version 4.6 it has no flags: for that,\n"
    "# remove extended and remote from part 4.\n",
    {.from_can = {.record = {constant({0xAA}), little(4, {{Meaning::time, {31, 0}}}, 1ms),
                             big(1, {{length, {7, 0}}}),
                             little(4, {{id, {28, 0}}, {extended, {31, 31}}, {remote, {30, 30}}}),
                             data(), constant({0xBB})}}});

}  // namespace canfdcom
