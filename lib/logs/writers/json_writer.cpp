#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"

namespace canfdcom {
namespace {

/// `name` has its punctuation.
inline char* put_flag(char* out, std::string_view name, bool is_set) {
    static constexpr std::array<std::array<char, 6>, 2> words = {{{"false"}, {"true"}}};
    out = put_text(out, name);
    std::memcpy(out, words[is_set ? 1 : 0].data(), 5);
    return out + (is_set ? 4 : 5);
}

/// Every value is a number, a constant or hex, so nothing needs quoting.
class JsonWriter final : public FrameWriter {
public:
    explicit JsonWriter(Output& output) : output_(output) {}

    void write(const Frame& frame, const Passage& passage) override {
        constexpr std::array<std::string_view, 3> directions = {"null", R"("received")",
                                                                R"("sent")"};
        char* out = put_text(output_.reserve(longest_text_record), R"({"time":)");
        out = passage.time ? put_seconds(out, *passage.time) : put_text(out, "null");
        out = put_text(out, R"(,"direction":)");
        out = put_text(out, directions[static_cast<std::size_t>(passage.direction)]);
        out = put_id(put_text(out, R"(,"id":")"), frame);
        out = put_flag(out, R"(","extended":)", frame.extended);
        out = put_flag(out, R"(,"remote":)", frame.remote);
        out = put_flag(out, R"(,"fd":)", frame.fd);
        out = put_flag(out, R"(,"brs":)", frame.brs);
        out = put_flag(out, R"(,"esi":)", frame.esi);
        out = put_number(put_text(out, R"(,"length":)"), frame.length);
        out = put_hex(put_text(out, R"(,"data":")"), frame.payload());
        output_.commit(put_text(out, "\"}\n"));
    }

private:
    Output& output_;
};

}  // namespace

std::unique_ptr<FrameWriter> make_json_writer(Output& output) {
    return std::make_unique<JsonWriter>(output);
}

}  // namespace canfdcom
