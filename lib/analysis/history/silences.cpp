#include "analysis/history/silences.hpp"

#include "base/format.hpp"
#include "logs/bus_names.hpp"
#include "logs/writers/put.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

/// J1939 sends the parts of a long message at an even pace, and then stops.
bool is_j1939_transport(const Frame& frame) {
    const std::uint32_t format = frame.id >> 16 & 0x3FF;
    return frame.extended && (format == 0xEB || format == 0xEC);
}

}  // namespace

Silences find_silences(const IdHistory& id, const BusHistory& history,
                       std::span<const Absence> gaps) {
    const Rhythm::Verdict verdict = id.rhythm.judge(true);
    Silences silences{.period = verdict.period,
                      .is_steady = verdict.is_steady && !is_j1939_transport(id.frame)};
    if (!silences.is_steady || !id.first) return silences;
    const auto is_its_own = [&](const Absence& absence) {
        Duration own = absence.length;
        for (const Absence& gap : gaps) {
            own -= std::max(std::min(gap.end(), absence.end()) - std::max(gap.start, absence.start),
                            Duration{});
        }
        return own > verdict.longest_usual;
    };
    std::ranges::copy_if(verdict.absences, std::back_inserter(silences.ended), is_its_own);
    if (!silences.ended.empty()) silences.unlisted = verdict.unlisted;
    silences.is_late = is_its_own({0s, *id.first});
    if (const Absence rest{id.last, history.length() - id.last}; is_its_own(rest))
        silences.lasting = rest;
    return silences;
}

std::string format_length(Duration length) {
    const double milliseconds = to_milliseconds(length);
    if (milliseconds < 999.5) return fmt::format("{:.3g} ms", milliseconds);
    return fmt::format("{:.{}f} s", milliseconds / 1000, length < 10s ? 2 : length < 1000s ? 1 : 0);
}

std::string format_clock(Timestamp time) {
    if (time >= earliest_date) return format_local_time(time).substr(11, 12);
    if (time < 0s) return fmt::format("{:.3f}", to_milliseconds(time) / 1000);
    return fmt::format("{:02}:{:02}:{:02}.{:03}", time / 1h, time / 1min % 60, time / 1s % 60,
                       time / 1ms % 1000);
}

std::string name_of(const IdHistory& id, const BusHistory& history) {
    const std::string name = format_id(id.frame.id, id.frame.extended);
    return history.buses().size() > 1 ? name + " on " + shown_bus(history.buses()[id.bus]) : name;
}

}  // namespace canfdcom
