#include "record_file.hpp"

#include "base/format.hpp"
#include "cli/messages.hpp"
#include "io/atomic_file.hpp"
#include "io/clock.hpp"
#include "io/file.hpp"
#include "io/time_zone.hpp"
#include "text/encoding.hpp"

namespace canfdcom::config {
namespace {

/// `2026-03-14T14:01:00+01:00`
std::string local_time() {
    using namespace std::chrono;
    const sys_seconds utc{floor<seconds>(wall_clock())};
    const local_seconds local = to_local(utc);
    const year_month_day date{floor<days>(local)};
    const hh_mm_ss time{local - floor<days>(local)};
    const auto zone = round<minutes>(local.time_since_epoch() - utc.time_since_epoch()).count();
    return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}{:02}:{:02}", int{date.year()},
                       unsigned{date.month()}, unsigned{date.day()}, time.hours().count(),
                       time.minutes().count(), time.seconds().count(), zone < 0 ? '-' : '+',
                       std::abs(zone) / 60, std::abs(zone) % 60);
}

}  // namespace

RecordFile::RecordFile(std::string path) : path_(std::move(path)) {
    if (path_.empty()) return;
    if (path_ == "-") throw UsageError("--record: needs a file; --json prints the same lines");
    append_to_file(path_, "");
    const Bytes content = read_file(path_, largest_record);
    const std::string text = normalise_text(content);
    Problems warnings;
    record_.read(path_, text, warnings);
    for (const Problem& warning : warnings) warn(to_message(warning));
    // The next attempt needs a line of its own, in the same encoding.
    if (const std::string whole = whole_lines_of(text); whole != as_text(content))
        replace_file(path_, whole);
}

void RecordFile::add(Attempt& attempt) {
    attempt.time = local_time();
    if (!path_.empty()) append_to_file(path_, to_json(attempt));
    record_.add(attempt);
}

}  // namespace canfdcom::config
