#include "logs/bus_names.hpp"
#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "logs/writers/written_time.hpp"

#include <utility>

namespace canfdcom {
namespace {

/// No cell starts with a sign that begins a formula, so a time is never negative. The ID has 0x and
/// the data has spaces, since a spreadsheet would take 1E3 for a number.
class CsvWriter final : public FrameSink {
public:
    CsvWriter(const WriterOptions& options, Output& output) : output_(output), times_(options) {
        if (options.keeps_bus) buses_.emplace(options);
        output_.write("time (s),direction,id,extended,remote,fd,brs,esi,length,data (hex)");
        output_.write(buses_ ? ",bus\n" : "\n");
    }

    void on_frame(const FrameEvent& event) override {
        const Frame& frame = event.frame;
        constexpr std::array<std::string_view, 3> directions = {",,0x", ",RX,0x", ",TX,0x"};
        char* out = output_.reserve(longest_text_record);
        if (event.time) out = put_seconds(out, times_.of(event.time));
        out = put_id(put_text(out, directions[std::to_underlying(event.direction)]), frame);
        for (const bool flag : {frame.extended, frame.remote, frame.fd, frame.brs, frame.esi}) {
            *out++ = ',';
            *out++ = flag ? '1' : '0';
        }
        out = put_number(put_text(out, ","), frame.length);
        out = put_spaced_hex(put_text(out, ","), frame.payload());
        if (buses_) out = put_text(put_text(out, ","), buses_->of(event.bus).interface);
        output_.commit(put_text(out, "\n"));
    }

private:
    Output& output_;
    WrittenTime times_;
    std::optional<BusNames> buses_;
};

}  // namespace

std::unique_ptr<FrameSink> make_csv_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<CsvWriter>(options, output);
}

}  // namespace canfdcom
