#include "analysis/history/summary.hpp"

#include "analysis/history/silences.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "logs/bus_names.hpp"
#include "logs/writers/put.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t strip_width = 12;

class Summary {
public:
    Summary(const BusHistory& history, Output& output)
        : history_(history), output_(output), traffic_(history.rhythm().judge(false)) {}

    void write() {
        write_heading();
        std::optional<std::size_t> bus;
        for (const IdHistory* id : history_.ids()) {
            if (std::exchange(bus, id->bus) != id->bus) write_titles(id->bus);
            const Silences silences = find_silences(*id, history_, traffic_.absences);
            write_row(*id, silences);
            add_events(*id, silences);
            for (const ValueHistory::Tracks& tracks : id->values.messages()) write_values(tracks);
        }
        if (history_.untracked_frames() > 0) {
            output_.write(fmt::format("{} under IDs beyond the limit of {}\n",
                                      count_of(history_.untracked_frames(), "frame"),
                                      BusHistory::most_ids));
        }
        add_bus_events();
        write_events();
    }

private:
    struct Event {
        Duration time;
        std::string text;
    };

    static constexpr std::string_view columns = "{:<8} {:<3} {:>8} {:>8}  {:<12} {:<12} {:<8} {}\n";

    bool has_times() const { return history_.length() > 0s; }

    std::string clock(Duration elapsed) const {
        return has_times() ? format_clock(history_.time_at(elapsed)) : "-";
    }

    /// With the date, if the log has dates.
    std::string moment(Duration elapsed) const {
        const Timestamp time = history_.time_at(elapsed);
        return (time >= earliest_date && has_times() ? format_local_time(time).substr(0, 11) : "") +
               clock(elapsed);
    }

    void write_heading() {
        output_.write(fmt::format("{} of {}", count_of(history_.frames(), "frame"),
                                  count_of(history_.ids().size(), "ID")));
        if (has_times()) {
            output_.write(
                fmt::format(" in {}, from {}", format_length(history_.length()), moment(0s)));
        }
        output_.write("\n");
    }

    void write_titles(std::size_t bus) {
        output_.write("\n");
        if (history_.buses().size() > 1)
            output_.write(fmt::format("Bus {}\n", shown_bus(history_.buses()[bus])));
        output_.write(fmt::format(columns, "ID", "DIR", "COUNT", "PERIOD", "FIRST", "LAST",
                                  "CHANGES", "PRESENT"));
    }

    void write_row(const IdHistory& id, const Silences& silences) {
        const std::string period = silences.period == 0s ? "-" : format_length(silences.period);
        const std::string changes = draw_changes(id);
        output_.write(fmt::format(
            columns, format_id(id.frame.id, id.frame.extended), abbreviate(id.direction), id.count,
            period, id.first ? clock(*id.first) : "-", id.first ? clock(id.last) : "-",
            changes.substr(0, max_classic_length), draw_presence(id, silences)));
        if (changes.size() > max_classic_length)
            output_.write(fmt::format("{:>14}  {}\n", "all bytes", changes));
    }

    void write_values(const ValueHistory::Tracks& tracks) {
        for (const ValueHistory::Track& track : tracks.of_signals) {
            if (track.signal == nullptr) continue;
            const std::string name = tracks.message->name + '.' + track.signal->name;
            std::string text = fmt::format("  {:<32} ", name);
            if (track.least != track.greatest) {
                append_value(text, {track.signal, track.least});
                text += " to ";
            }
            append_value(text, {track.signal, track.greatest});
            output_.write(text + '\n');
            add_excursions(name, track);
        }
    }

    void add_excursions(const std::string& name, const ValueHistory::Track& track) {
        for (const auto& [start, value, end] : track.excursions) {
            std::string text = fmt::format("{} left its range of {} to {}, with ", name,
                                           track.signal->minimum, track.signal->maximum);
            append_value(text, {track.signal, value});
            events_.push_back({start, std::move(text)});
            if (end) events_.push_back({*end, name + " came back into its range"});
        }
        if (const std::uint64_t more = track.excursion_count - track.excursions.size()) {
            remarks_.push_back(
                fmt::format("{} left its range {}.", name, count_of(more, "more time")));
        }
    }

    static std::string draw_changes(const IdHistory& id) {
        std::string marks;
        for (const Byte bits : std::span{id.changed_bits}.first(id.frame.length))
            marks += bits != 0 ? 'x' : '.';
        return marks.empty() ? "-" : marks;
    }

    std::string draw_presence(const IdHistory& id, const Silences& silences) const {
        if (!has_times()) return "-";
        const auto cells = static_cast<std::size_t>(history_.length() / history_.cell()) + 1;
        std::string strip(strip_width, '.');
        for (std::size_t cell = 0; cell < cells; ++cell) {
            if ((id.presence >> cell & 1) != 0) strip[cell * strip_width / cells] = '#';
        }
        // An ID that keeps its period is there between its frames too.
        if (silences.is_steady && silences.ended.empty() && traffic_.absences.empty()) {
            const std::size_t first = silences.is_late ? strip.find('#') : 0;
            const std::size_t end = silences.lasting ? strip.rfind('#') + 1 : strip.size();
            strip.replace(first, end - first, end - first, '#');
        }
        return strip;
    }

    void add_events(const IdHistory& id, const Silences& silences) {
        const std::string name = name_of(id, history_);
        if (silences.is_late) {
            events_.push_back({*id.first, fmt::format("{} appeared late, {} after the start", name,
                                                      format_length(*id.first))});
        }
        for (const Absence& absence : silences.ended) {
            events_.push_back({absence.start, fmt::format("{} went silent for {}", name,
                                                          format_length(absence.length))});
            events_.push_back({absence.end(), name + " came back"});
        }
        if (silences.unlisted > 0) {
            remarks_.push_back(
                fmt::format("{} stayed away {}.", name, count_of(silences.unlisted, "more time")));
        }
        if (silences.lasting) {
            events_.push_back({id.last, fmt::format("{} went silent for {}, until the end", name,
                                                    format_length(silences.lasting->length))});
        }
    }

    void add_bus_events() {
        for (const Absence& gap : traffic_.absences) {
            events_.push_back(
                {gap.start, fmt::format("gap in all traffic for {}", format_length(gap.length))});
        }
        if (traffic_.unlisted > 0) {
            remarks_.push_back(
                fmt::format("All traffic stopped {}.", count_of(traffic_.unlisted, "more time")));
        }
        for (std::size_t i = 1; i < history_.epochs().size(); ++i) {
            events_.push_back({history_.epochs()[i].elapsed,
                               "the times jump here; the log is taken to go on without a pause"});
        }
        for (const auto& [kind, first, last, count] : history_.incidents()) {
            std::string text =
                kind == FaultKind::error_frame
                    ? count_of(count, "error frame")
                    : fmt::format("damage: {} ({})", count_of(count, "fault"), name_of(kind));
            if (last > first) text += " in " + format_length(last - first);
            events_.push_back({first, std::move(text)});
        }
        if (history_.unlisted_faults() > 0) {
            remarks_.push_back(
                fmt::format("Not listed: {}.", count_of(history_.unlisted_faults(), "more fault")));
        }
        if (!has_times() && history_.frames() > 1) {
            remarks_.emplace_back(
                "The log has no times, so it cannot show when an ID stayed away.");
        }
    }

    void write_events() {
        std::ranges::stable_sort(events_, {}, &Event::time);
        output_.write(events_.empty() && remarks_.empty() ? "\nNo events.\n" : "\n");
        const bool needs_dates = history_.length() > 12h;
        for (const auto& [time, text] : events_)
            output_.write(fmt::format("{}  {}\n", needs_dates ? moment(time) : clock(time), text));
        for (const std::string& remark : remarks_) output_.write(remark + '\n');
    }

    const BusHistory& history_;
    Output& output_;
    Rhythm::Verdict traffic_;
    std::vector<Event> events_;
    std::vector<std::string> remarks_;
};

}  // namespace

void write_summary(const BusHistory& history, Output& output) {
    Summary(history, output).write();
}

}  // namespace canfdcom
