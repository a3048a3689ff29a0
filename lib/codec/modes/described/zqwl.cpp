#include "codec/layout/layout_mode.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

using namespace layout;
using enum Meaning;

const Mode modes::zqwl = built_in_mode(
    "zqwl", "# ZQWL UCAN and UCANFD. The skipped messages are heartbeats and settings.\n",
    {.from_can = {
         .record = {constant({0x5A}), big(1, {{length, {6, 0}}, {bus, {7, 7}}}),
                    big(1,
                        {{extended, {2, 2}}, {remote, {1, 1}}, {brs, {0, 0}}, {ignored, {7, 3}}}),
                    big(4, {{id, {28, 0}}, {fd, {31, 31}}}), data(), constant({0xA5})},
         .skip = {{{0x5A, 0xFF}, 17}, {{0x5A, 0xFE}, 32}, {{0x49, 0x3B}, 22, {0x45, 0x2E}}}}});

}  // namespace canfdcom
