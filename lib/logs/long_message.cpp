#include "logs/long_message.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"

namespace canfdcom {

/// The format's own writer makes the line for an empty frame, so that its other fields are the
/// same.
std::string format_long_message(WriterOptions options, FrameEvent event, ByteView data) {
    options.database = nullptr;
    event.frame = {.id = event.frame.id, .extended = event.frame.extended};
    StringOutput output;
    const auto writer = make_frame_writer(options, output);
    writer->on_frame(event);
    writer->on_end();
    std::string line = output.take();
    const std::string hex = to_hex(data, "");
    if (options.format != FrameFormat::json) return line.insert(line.find('#') + 1, hex);
    constexpr std::string_view empty = R"("length":0,"data":")";
    return line.replace(line.find(empty), empty.size(),
                        fmt::format(R"("length":{},"data":"{})", data.size(), hex));
}

}  // namespace canfdcom
