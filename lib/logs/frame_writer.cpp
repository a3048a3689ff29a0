#include "logs/frame_writer.hpp"

#include "logs/writers/writers.hpp"

namespace canfdcom {

std::unique_ptr<FrameSink> make_frame_writer(const WriterOptions& options, Output& output) {
    switch (options.format) {
        case FrameFormat::table: return make_table_writer(options, output);
        case FrameFormat::json: return make_json_writer(options, output);
        case FrameFormat::signals: return make_signal_writer(*options.database, output);
        case FrameFormat::pcapng: return make_pcapng_writer(options, output);
        case FrameFormat::asc: return make_asc_writer(options, output);
        case FrameFormat::csv: return make_csv_writer(options, output);
        case FrameFormat::blf: return make_blf_writer(options, output);
        case FrameFormat::live:
        case FrameFormat::summary: return std::make_unique<FanOut>();  // the tool draws it
        default: return make_candump_writer(options, output);
    }
}

}  // namespace canfdcom
