// Whatever keys come, the live view keeps to its screen, and transmits only valid frames.

#include "analysis/live/controls.hpp"
#include "require.hpp"

namespace canfdcom::test {
namespace {

void check(ByteView input) {
    if (input.size() < 2) return;
    const ScreenFormat format{.columns = input[0], .lines = input[1] % 64U};
    BusPicture picture;
    for (Byte dlc = 0; dlc < 16; ++dlc)
        picture.add({{.id = dlc, .fd = true, .length = length_of_dlc[dlc]}}, {});

    Controls controls;
    controls.let_user_type([](const Frame& frame) {
        require(frame.id <= max_id(frame.extended) && is_valid_length(frame.length, frame.fd),
                "only valid frames are transmitted");
    });
    for (std::size_t at = 2; at < input.size(); at += 5) {
        picture.message = controls.take(as_text(input).substr(at, 5));
        const Screen screen = draw_screen(picture, format, Instant{1h}, controls.viewport());
        require(screen.lines.size() == format.lines, "the view fills its lines");
        controls.follow(screen);
    }
}

}  // namespace
}  // namespace canfdcom::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::test::check({data, size});
    return 0;
}
