#include "codec/layout/layout_mode.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

using namespace layout;
using enum Meaning;

const Mode modes::gvret = built_in_mode(
    "gvret",
    "# The binary protocol of GVRET, ESP32RET and WiCAN. The skipped messages are commands and "
    "answers.\n",
    {.from_can = {.record = {constant({0xF1, 0x00}), little(4, {{Meaning::time, {31, 0}}}, 1us),
                             little(4, {{id, {28, 0}}, {extended, {31, 31}}}),
                             big(1, {{length, {3, 0}}, {bus, {7, 4}}}), data(), ignore(1)},
                  .skip = {{{0xF1, 0x01}, 6},
                           {{0xF1, 0x02}, 4},
                           {{0xF1, 0x03}, 17},
                           {{0xF1, 0x06}, 12},
                           {{0xF1, 0x07}, 8},
                           {{0xF1, 0x09}, 4},
                           {{0xF1, 0x0C}, 3},
                           {{0xF1, 0x0D}, 17}}},
     .to_can =
         Format{.record = {constant({0xF1, 0x00}), little(4, {{id, {28, 0}}, {extended, {31, 31}}}),
                           big(1, {{bus, {7, 0}}}), big(1, {{length, {7, 0}}}), data(), ignore(1)},
                .skip = {{{0xE7}, 1},
                         {{0xF1, 0x01}, 2},
                         {{0xF1, 0x05}, 11},
                         {{0xF1, 0x06}, 2},
                         {{0xF1, 0x07}, 2},
                         {{0xF1, 0x09}, 2},
                         {{0xF1, 0x0C}, 2},
                         {{0xF1, 0x0D}, 2},
                         {{0xF1, 0x0E}, 15}}}});

}  // namespace canfdcom
