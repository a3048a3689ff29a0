#include "logs/readers/bus_choice.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "text/encoding.hpp"

namespace canfdcom::logs {
namespace {

/// Raw bytes, or a row of hex bytes.
bool looks_serial(std::string_view text) {
    constexpr int least_bytes = 5;
    if (std::ranges::any_of(text, [](char c) { return static_cast<Byte>(c) < '\t'; })) return true;
    if (text.contains('#')) return false;
    int run = 0;
    for (const std::string_view word : split(text, ' ')) {
        run = word.size() == 2 && std::ranges::all_of(word, is_hex) ? run + 1 : 0;
        if (run == least_bytes) return true;
    }
    return false;
}

}  // namespace

void BusChoice::pass(const LogEntry& entry, std::uint64_t line, std::string_view text) {
    using enum LogEntry::Kind;
    if (entry.kind == frame) {
        if (!wants(entry.bus, line)) return;
        for (const auto& [warning, code] : entry.warnings()) warn_once(warning, line, {code});
        if (!time_unit_ && rate_.add(entry)) check_rate();
        FrameEvent event = entry;
        event.line = line;
        if (time_unit_ && entry.time) event.time = true_time(entry, *time_unit_, line);
        return sink_.on_frame(event);
    }
    // The name in a damaged line counts only if sound lines have it too.
    const bool is_known = std::ranges::contains(buses_, entry.bus) ||
                          (entry.kind == error_frame && !entry.bus.empty());
    if (entry.kind == blank || (is_known && !channel_.empty() && !is_chosen(entry.bus))) return;
    if (entry.kind == error_frame) {
        sink_.on_error_frame(
            time_unit_ && entry.time ? true_time(entry, *time_unit_, line) : entry.time, line);
    } else if (text.empty()) {
        sink_.on_fault(FaultKind::invalid_record, std::string(entry.reason), line);
    } else {
        sink_.on_fault(FaultKind::unreadable_line,
                       fmt::format("{}: {}", cite(to_utf8(trim(text))), entry.reason), line);
        if (!has_last_ && looks_serial(text))
            warn_once("this looks like a serial log, not a CAN log", line, {"use-decode"});
    }
}

/// `1` also chooses `can1`, but never two buses.
bool BusChoice::is_chosen(std::string_view bus) const {
    if (!chosen_.empty()) return bus == chosen_;
    return equals_any_case(bus, to_lower(channel_)) ||
           bus.substr(bus.find_last_not_of("0123456789") + 1) == channel_;
}

bool BusChoice::turn_to(std::string_view bus, std::uint64_t line) {
    constexpr std::size_t most_buses = 32;
    last_ = bus;
    has_last_ = true;
    if (bus.empty()) {
        if (!channel_.empty()) warn_once("this frame names no bus", line, {"no-bus-name"});
        return wants_last_ = true;
    }
    if (buses_.size() < most_buses && !std::ranges::contains(buses_, bus)) {
        buses_.emplace_back(bus);
        if (buses_.size() == 2 && channel_.empty() && !keeps_bus_) {
            sink_.on_note({fmt::format("the log holds more than one bus ({} and {}), and their "
                                       "frames are mixed",
                                       cite(to_utf8(buses_[0])), cite(to_utf8(bus))),
                           {"several-buses"}},
                          line);
        }
    }
    wants_last_ = channel_.empty() || is_chosen(bus);
    if (wants_last_ && !channel_.empty()) chosen_ = bus;
    return wants_last_;
}

void BusChoice::warn_once(std::string_view warning, std::uint64_t line, const Advice& advice) {
    if (std::ranges::contains(warnings_, warning)) return;
    warnings_.push_back(warning);
    sink_.on_note({warning, advice}, line);
}

std::optional<Timestamp> BusChoice::true_time(const LogEntry& entry, Duration unit,
                                              std::uint64_t line) {
    if (entry.time_unit == 0s) {
        warn_once("has no effect on dates and times of day", line, {"subject", "time-unit"});
        return entry.time;
    }
    const auto time = in_true_unit(entry.time.value() - entry.time_origin, entry.time_unit, unit);
    if (time) return *time + entry.time_origin;
    warn_once("the time is too large in the unit that was given, so it is left out", line);
    return std::nullopt;
}

void BusChoice::check_rate() {
    if (!rate_.is_too_fast(channel_.empty() ? buses_.size() : 1)) return;
    warn_once("by these times the frames come faster than any bus can carry them", 0,
              {"other-time-unit"});
}

void BusChoice::finish() {
    check_rate();
    if (channel_.empty() || !chosen_.empty() || buses_.empty()) return;
    std::vector<std::string> names;
    names.reserve(buses_.size());
    for (const std::string& bus : buses_) names.push_back(to_utf8(bus));
    throw UsageError(
        fmt::format("the log holds no bus {}, only {}", cite(channel_), list_of(names, "and")),
        {"about", "channel"});
}

}  // namespace canfdcom::logs
