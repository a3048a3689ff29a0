#include "relay/logging/frame_log.hpp"

#include <array>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "io/file.hpp"

namespace canfdcom {
namespace {

constexpr auto endings = std::to_array<std::pair<std::string_view, FrameFormat>>({
    {".log", FrameFormat::log},
    {".asc", FrameFormat::asc},
    {".csv", FrameFormat::csv},
    {".jsonl", FrameFormat::json},
    {".pcapng", FrameFormat::pcapng},
    {".blf", FrameFormat::blf},
});

FrameFormat format_of(const std::string& path) {
    for (const auto& [ending, format] : endings) {
        if (to_lower(path).ends_with(ending)) return format;
    }
    throw UsageError(fmt::format("{}: a log's name must end in {}, which chooses its format",
                                 cite(path), list_log_endings()));
}

bool is_text(FrameFormat format) {
    return format != FrameFormat::pcapng && format != FrameFormat::blf;
}

}  // namespace

std::string list_log_endings() {
    std::vector<std::string> names;
    for (const auto& ending : endings) names.emplace_back(ending.first);
    return list_of(names);
}

void FrameLog::check(const std::string& path, const std::optional<Rotation>& rotation) {
    format_of(path);
    if (rotation || file_size(path).value_or(0) == 0) return;
    throw UsageError(path + ": the file exists, and a log never replaces one; choose another name");
}

FrameLog::FrameLog(const std::string& path, const std::optional<Rotation>& rotation,
                   const WriterOptions& writer, const EventLoop& loop)
    : loop_(loop),
      options_{.format = format_of(path),
               .interface = writer.interface,
               .mark_direction = true,
               .database = writer.database},
      file_(path, rotation, is_text(options_.format), loop) {
    options_.overwrite_start = [this](std::string_view bytes) { file_.overwrite_start(bytes); };
    begin_file();
    file_.flush();
}

void FrameLog::flush() {
    if (is_due(packing_due_, loop_.now())) {
        packing_due_.reset();
        writer_->on_end();  // completes the file, and BLF's writer can go on after it
    }
    file_.flush();
}

void FrameLog::close() {
    writer_->on_end();
    file_.flush();
}

void FrameLog::begin_file() {
    writer_ = make_frame_writer(options_, file_);
}

void FrameLog::on_frame(const FrameEvent& event) {
    if (file_.was_emptied()) {
        begin_file();
    } else if (file_.is_due_to_rotate()) {
        writer_->on_end();
        file_.rotate();
        begin_file();
    }
    writer_->on_frame(event);
    if (options_.format == FrameFormat::blf && !packing_due_) packing_due_ = loop_.now() + 500ms;
}

}  // namespace canfdcom
