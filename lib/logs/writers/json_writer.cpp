#include <fmt/compile.h>

#include "base/hex.hpp"
#include "logs/writers/writers.hpp"

namespace canfdcom {
namespace {

/// Every value is a number, a constant or hex, so nothing needs quoting.
class JsonWriter final : public FrameWriter {
public:
    explicit JsonWriter(Output& output) : output_(output) {}

    void write(const Frame& frame, const Passage& passage) override {
        constexpr std::array<std::string_view, 3> headings = {"null", R"("received")", R"("sent")"};
        constexpr std::size_t longest_line = 512;
        char* out = fmt::format_to(
            output_.reserve(longest_line),
            FMT_COMPILE(
                R"({{"time":{},"direction":{},"id":"{}","extended":{},"remote":{},"fd":{},"brs":{},"esi":{},"length":{},"data":")"),
            passage.time ? format_seconds(*passage.time) : "null",
            headings[static_cast<std::size_t>(passage.heading)],
            format_id(frame.id, frame.extended), frame.extended, frame.remote, frame.fd, frame.brs,
            frame.esi, frame.length);
        output_.commit(put_hex(out, frame.payload()));
        output_.write("\"}\n");
    }

private:
    Output& output_;
};

}  // namespace

std::unique_ptr<FrameWriter> make_json_writer(const WriterOptions& /*options*/, Output& output) {
    return std::make_unique<JsonWriter>(output);
}

}  // namespace canfdcom
