#include "analysis/statistics.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "logs/bus_names.hpp"
#include "logs/writers/writers.hpp"

namespace canfdcom {

void Statistics::on_frame(const FrameEvent& event) {
    ++frames_;
    const std::tuple key{event.bus.substr(0, longest_interface_name), event.frame.extended,
                         event.frame.id, event.direction};
    auto found = rows_.find(key);
    if (found == rows_.end() && rows_.size() == most_ids) {
        ++untracked_;
        return;
    }
    if (found == rows_.end()) found = rows_.emplace(key, Row{}).first;
    Row& row = found->second;
    ++row.count;
    if (!row.first) row.first = event.time;
    if (event.time) row.last = event.time;
    const std::optional<Timestamp> last = std::exchange(row.previous, event.time);
    if (!last || !event.time || *event.time < *last) return;
    // A table can state times so far apart that their difference overflows.
    if (*last < 0s && *event.time > Timestamp::max() + *last) return;
    const double interval = to_milliseconds(*event.time - *last);
    row.shortest = row.intervals++ == 0 ? interval : std::min(row.shortest, interval);
    row.longest = std::max(row.longest, interval);
    row.sum += interval;
}

void Statistics::start_capture() {
    for (auto& [key, row] : rows_) row.previous.reset();
}

void Statistics::write(const FaultCounts& faults, Output& output) const {
    static constexpr std::string_view columns =
        "{:<8}  {:<3}  {:>10}  {:>10}  {:>10}  {:>10}  {:>17}  {:>17}\n";
    const auto seconds = [](std::optional<Timestamp> time) {
        return time ? format_seconds(*time) : "-";
    };
    const BusColumn bus_column(rows_);
    output.write(bus_column.title() + fmt::format(columns, "ID", "DIR", "COUNT", "PERIOD/ms",
                                                  "MIN/ms", "MAX/ms", "FIRST/s", "LAST/s"));
    for (const auto& [key, row] : rows_) {
        const auto& [bus, extended, id, direction] = key;
        const auto intervals = static_cast<double>(row.intervals);
        const auto cell = [&](double value) {
            return intervals > 0 ? fmt::format("{:.3f}", value) : "-";
        };
        output.write(bus_column.cell(bus) +
                     fmt::format(columns, format_id(id, extended), abbreviate(direction), row.count,
                                 cell(row.sum / std::max(intervals, 1.0)), cell(row.shortest),
                                 cell(row.longest), seconds(row.first), seconds(row.last)));
    }
    if (untracked_ > 0) {
        output.write(fmt::format("{} under IDs beyond the limit of {}\n",
                                 count_of(untracked_, "frame"), most_ids));
    }
    output.write(fmt::format("\n{:<15}  {:>10}\n", "frames", frames_));
    for (std::size_t kind = 0; kind < faults.size(); ++kind)
        output.write(fmt::format("{:<15}  {:>10}\n", fault_kind_names[kind], faults[kind]));
}

}  // namespace canfdcom
