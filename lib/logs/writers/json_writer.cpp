#include "base/strings.hpp"
#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "signals/signal_reader.hpp"
#include "text/encoding.hpp"

#include <utility>

namespace canfdcom {
namespace {

/// `name` has its punctuation.
inline char* put_flag(char* out, std::string_view name, bool is_set) {
    static constexpr std::array<std::array<char, 6>, 2> words = {{{"false"}, {"true"}}};
    out = put_text(out, name);
    std::memcpy(out, words[is_set ? 1 : 0].data(), 5);
    return out + (is_set ? 4 : 5);
}

class JsonWriter final : public FrameSink {
public:
    JsonWriter(const WriterOptions& options, Output& output) : output_(output) {
        if (options.database != nullptr) signals_.emplace(*options.database);
    }

    void on_frame(const FrameEvent& event) override {
        const Frame& frame = event.frame;
        constexpr std::array<std::string_view, 3> directions = {"null", R"("received")",
                                                                R"("sent")"};
        char* out = put_text(output_.reserve(longest_text_record), R"({"time":)");
        out = event.time ? put_seconds(out, *event.time) : put_text(out, "null");
        out = put_text(out, R"(,"direction":)");
        out = put_text(out, directions[std::to_underlying(event.direction)]);
        out = put_id(put_text(out, R"(,"id":")"), frame);
        out = put_flag(out, R"(","extended":)", frame.extended);
        out = put_flag(out, R"(,"remote":)", frame.remote);
        out = put_flag(out, R"(,"fd":)", frame.fd);
        out = put_flag(out, R"(,"brs":)", frame.brs);
        out = put_flag(out, R"(,"esi":)", frame.esi);
        out = put_number(put_text(out, R"(,"length":)"), frame.length);
        out = put_payload(put_text(out, R"(,"data":")"), frame);
        if (event.bus != bus_) set_bus(event.bus);
        out = put_text(out, ending_);
        if (!signals_) return output_.commit(out);
        constexpr std::string_view end = "}\n";
        output_.commit(out - end.size());
        write_json_fields(output_, signals_->read(event));
        output_.write(end);
    }

private:
    void set_bus(std::string_view bus) {
        constexpr std::size_t longest_name = 64;
        bus_ = bus;
        std::string name;
        for (const char c : escape_controls(to_utf8(bus.substr(0, longest_name))))
            name.append(is_one_of(c, "\"\\") ? 1 : 0, '\\') += c;
        ending_ = R"(","bus":)" + (bus.empty() ? "null" : '"' + name + '"') + "}\n";
    }

    Output& output_;
    std::optional<SignalReader> signals_;
    std::string bus_;
    std::string ending_ = "\",\"bus\":null}\n";
};

}  // namespace

std::unique_ptr<FrameSink> make_json_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<JsonWriter>(options, output);
}

}  // namespace canfdcom
