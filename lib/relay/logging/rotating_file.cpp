#include "relay/logging/rotating_file.hpp"

#include <array>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "io/file.hpp"
#include "io/time_zone.hpp"

namespace canfdcom {

Rotation parse_rotation(std::string_view text) try {
    constexpr auto units = std::to_array<std::pair<std::string_view, double>>(
        {{"kb", 1e3}, {"mb", 1e6}, {"gb", 1e9}, {"kib", 0x1p10}, {"mib", 0x1p20}, {"gib", 0x1p30}});
    const std::string_view number = text.substr(0, text.find_first_not_of("0123456789."));
    const std::string_view unit = trim(text.substr(number.size()));
    for (const auto& [name, bytes] : units) {
        if (!equals_any_case(unit, name)) continue;
        const double size = parse_decimal(number, 1e3 / bytes, 1e15 / bytes) * bytes;
        return {.size = static_cast<std::uint64_t>(size)};
    }
    if (unit.empty()) throw UsageError("no unit");
    return {.period = parse_time(text, TimeUnit::seconds, 1s)};
} catch (const UsageError&) {
    throw UsageError(fmt::format(
        "{} is neither a size from 1kB, such as 100MB, nor a time from 1s, such as 10min or 1d",
        cite(text)));
}

std::string path_with_time(const std::string& path, std::chrono::local_seconds time) {
    const std::size_t name_at = path.find_last_of("/\\") + 1;
    const std::size_t dot = path.rfind('.');
    const std::size_t end = dot != std::string::npos && dot > name_at ? dot : path.size();
    const auto day = std::chrono::floor<std::chrono::days>(time);
    const std::chrono::year_month_day date{day};
    const Duration clock = time - day;
    return fmt::format("{}-{:04}{:02}{:02}-{:02}{:02}{:02}{}", path.substr(0, end),
                       static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                       static_cast<unsigned>(date.day()), clock / 1h, clock / 1min % 60,
                       clock / 1s % 60, path.substr(end));
}

RotatingFile::RotatingFile(std::string path, std::optional<Rotation> rotation, bool is_text,
                           const EventLoop& loop)
    : path_(std::move(path)),
      rotation_(rotation),
      is_text_(is_text),
      loop_(loop),
      period_end_(loop.now()) {
    open();
}

void RotatingFile::open() {
    size_ = 0;
    if (!rotation_) {
        file_.emplace(path_);
        return;
    }
    // Names must sort in order of time, also if files fill quickly or the clock is put back.
    const std::chrono::sys_seconds now{std::chrono::floor<std::chrono::seconds>(loop_.wall_time())};
    named_time_ = std::max(to_local(now), named_time_ + 1s);
    while (file_size(path_with_time(path_, named_time_))) named_time_ += 1s;
    file_.emplace(path_with_time(path_, named_time_));
    if (const auto period = rotation_->period)
        period_end_ += ((loop_.now() - period_end_) / *period + 1) * *period;
}

bool RotatingFile::is_due_to_rotate() {
    if (!rotation_) return false;
    return rotation_->size ? size_ + buffered() >= *rotation_->size : loop_.now() >= period_end_;
}

void RotatingFile::rotate() {
    flush();
    open();
}

bool RotatingFile::was_emptied() {
    if (std::exchange(is_size_checked_, true) || file_->size() != 0U) return false;
    size_ = 0;
    return true;
}

void RotatingFile::overwrite_start(std::string_view bytes) {
    flush();
    if (!has_failed_) file_->overwrite_start(as_bytes(bytes));
}

void RotatingFile::deliver(std::string_view block) {
    if (has_failed_) return;
    const AppendFile::Result result = file_->append(as_bytes(block));
    size_ += result.size;
    is_size_checked_ = false;
    if (result.error.empty()) return;
    // The file must not end in the middle of a record. A block begins with a whole one.
    has_failed_ = true;
    const std::size_t whole = is_text_ ? block.substr(0, result.size).rfind('\n') + 1 : 0;
    file_->take_back(result.size - whole);
    throw WriteError(result.error);
}

}  // namespace canfdcom
