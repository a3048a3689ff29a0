// Any bytes give no layout, or one whose file can be read.

#include "codec/learn/learn.hpp"

#include "require.hpp"
#include "settings/layout/layout_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    const Sample sample{.bytes = {data, data + size}};
    // The search for records without a mark takes too long for every input.
    if (!learn::has_records({&sample, 1})) return 0;
    const std::vector<Frame> known = {{.id = 0x123, .length = 2, .data = {0x11, 0x22}}};
    const std::optional<learn::Lesson> lesson = learn::learn({&sample, 1}, known);
    if (!lesson) return 0;
    Problems faults;
    require(layout::read_layout("learnt", as_bytes(to_toml(*lesson)), faults).has_value(),
            "a learnt layout has no fault");
    require(lesson->layout.is_receive_only, "nothing is sent by a guess");
    return 0;
}
