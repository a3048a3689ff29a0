#pragma once

#include "logs/frame_writer.hpp"

namespace canfdcom {

std::unique_ptr<FrameSink> make_candump_writer(const WriterOptions& options, Output& output);
std::unique_ptr<FrameSink> make_table_writer(const WriterOptions& options, Output& output);
std::unique_ptr<FrameSink> make_json_writer(const WriterOptions& options, Output& output);
std::unique_ptr<FrameSink> make_signal_writer(const Database& database, Output& output);
std::unique_ptr<FrameSink> make_pcapng_writer(const WriterOptions& options, Output& output);
std::unique_ptr<FrameSink> make_asc_writer(const WriterOptions& options, Output& output);
std::unique_ptr<FrameSink> make_csv_writer(const WriterOptions& options, Output& output);
std::unique_ptr<FrameSink> make_blf_writer(const WriterOptions& options, Output& output);

/// `123#1122`
std::string to_string(const Frame& frame);

/// `12.345678`
std::string format_seconds(Timestamp time);

}  // namespace canfdcom
