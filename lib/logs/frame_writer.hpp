#pragma once

#include <memory>
#include <optional>

#include "base/message.hpp"
#include "base/output.hpp"
#include "can/frame_event.hpp"

namespace canfdcom {

class Database;

enum class FrameFormat { log, compact, table, json, pcapng, asc, csv, blf, live, signals, summary };
inline constexpr std::array<std::string_view, 11> frame_format_names = {
    "log", "compact", "table", "json", "pcapng", "asc", "csv", "blf", "live", "signals", "summary"};

inline constexpr std::size_t longest_interface_name = 40;

struct WriterOptions {
    FrameFormat format = FrameFormat::log;
    std::string interface = "can0";
    bool keeps_bus = false;       // each frame is written under the name of its own bus
    bool mark_direction = false;  // `R` or `T` after a log line, which breaks some readers
    bool colour = false;
    std::size_t columns = 0;             // of the terminal, or 0 if the output is not a terminal
    Say warn{};                          // of what the format cannot hold
    const Database* database = nullptr;  // for the formats that show signals

    /// Replaces the first bytes that were written, if the output is a file. BLF has its totals
    /// there.
    std::function<void(std::string_view)> overwrite_start{};
};

/// A format's header is written at once, unless it depends on the first frame. The owner must
/// call on_end(), and then flush the output.
std::unique_ptr<FrameSink> make_frame_writer(const WriterOptions& options, Output& output);

}  // namespace canfdcom
