#include "printer.hpp"

#include <utility>

#include "analysis/explanation.hpp"
#include "analysis/history/comparison.hpp"
#include "analysis/history/summary.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "io/clock.hpp"
#include "io/terminal.hpp"

namespace canfdcom::decode {
namespace {

class StandardError final : public Output {
    void deliver(std::string_view block) override { write_stderr(block); }
};

}  // namespace

Printer::Printer(const Options& options, const Settings& settings, const AnalysisOptions& analysis)
    : explains_(options.explain),
      options_(analysis),
      filter_(settings),
      destination_(options.output),
      writer_options_(options.writer),
      is_in_good_log_(!options.good_log.empty()) {
    if (options.selection.any()) selection_.emplace(options.selection, sinks_);
    if (is_in_good_log_) {
        good_history_.emplace(false);
        writer_options_.format = FrameFormat::summary;  // which writes no frames
    }
    if (writer_options_.format == FrameFormat::summary)
        sinks_.add(history_.emplace(!good_history_));
    if (options.stats) sinks_.add(statistics_.emplace());
    if (options.writer.format == FrameFormat::live) {
        const bool knows_line = settings.device != nullptr || settings.is_given("baud");
        const bool reads_stdin =
            options.inputs.empty() || std::ranges::contains(options.inputs, "-");
        sinks_.add(live_.emplace(!reads_stdin || !is_terminal(StandardStream::in)).view());
        live_->view().picture().set_speeds(
            {settings.effective_bitrate(), settings.data_bitrate,
             knows_line ? std::optional{settings.serial} : std::nullopt});
    }
    if (options.writer.database != nullptr) use(*options.writer.database);
    // A header must not replace a file before the input has proved readable.
    if (!destination_.is_file()) start_writer();
}

void Printer::use(const Database& database) {
    if (live_) live_->view().use(database);
    if (history_) history_->track_signals(database);
    if (!database.has_j1939()) return;
    sinks_.add(
        transfers_.emplace(database, [this](FaultKind kind, const std::string& reason,
                                            std::uint64_t line) { on_fault(kind, reason, line); }));
}

void Printer::start_writer() {
    if (destination_.is_file()) {
        writer_options_.colour = false;
        writer_options_.columns = 0;
        writer_options_.overwrite_start = [this](std::string_view bytes) {
            destination_.overwrite_start(bytes);
        };
    }
    writer_ = make_frame_writer(writer_options_, output_);
    sinks_.add(*writer_);
}

void Printer::start_capture(const std::string& name, const Analysis& analysis) {
    name_ = name;
    analysis_ = &analysis;
    if (last_explained_) output_.write("\n");
    last_explained_.reset();
    if (statistics_) statistics_->start_capture();
    if (history_) history_->start_capture();
    end_selection();
}

void Printer::end_selection() {
    if (!selection_) return;
    output_.flush();
    for (const std::string& warning : selection_->warnings()) warn(warning);
    selection_->start_capture();
}

bool Printer::await(const InputFile& file, std::optional<Duration> timeout) {
    if (!live_) return !timeout || file.ready(*timeout);
    return live_->view().serve_until(file.watch(),
                                     timeout ? Deadline{now() + *timeout} : Deadline{});
}

void Printer::count_fault(FaultKind kind) {
    const std::optional<Timestamp> time = std::exchange(fault_time_, std::nullopt);
    if (history_ && (!selection_ || selection_->is_selecting())) history_->add_fault(kind, time);
    if (live_) live_->view().picture().faults = faults_.total();
}

bool Printer::finish(const InputCounts& inputs) {
    if (live_) live_->finish();
    end_selection();
    // Some formats hold their frames back until the end.
    const bool has_result =
        inputs.read > 0 && (faults_.total() == 0 || writer_ || !destination_.keeps_old_file());
    if (has_result && !writer_) start_writer();
    sinks_.on_end();
    std::size_t differences = 0;
    if (has_result && history_ && good_history_)
        differences = write_differences(*good_history_, *history_, output_);
    if (has_result && history_ && !good_history_) write_summary(*history_, output_);
    if (has_result) destination_.finish();
    output_.flush();
    if (const auto summary = filter_.summary()) say(*summary);
    faults_.summarise();
    if (statistics_) {
        StandardError error;
        statistics_->write(faults_.counts(), error);
        error.flush();
    }
    return faults_.total() == 0 && differences == 0;
}

void Printer::on_frames(std::span<const FrameEvent> events) {
    const bool takes_all = writer_ && !explains_ && !options_.only && filter_.passes_all() &&
                           !selection_ && !is_in_good_log_;
    takes_all ? sinks_.on_frames(events) : Report::on_frames(events);
}

void Printer::on_frame(const FrameEvent& event) {
    const Flow flow = flow_of(event.direction, options_.unmarked_flow);
    if (options_.only && flow_of(*options_.only, options_.unmarked_flow) != flow) return;
    if (!filter_.passes(event.frame, flow)) return;
    if (explains_ && !event.record.bytes.empty() &&
        last_explained_ != std::pair{event.direction, event.record.offset})
        explain(event.record, {{event.time, event.direction}, event.line});
    if (is_in_good_log_) return good_history_->on_frame(event);
    if (!writer_) start_writer();
    selection_ ? selection_->on_frame(event) : sinks_.on_frame(event);
}

void Printer::on_packet(const Record& record, const Location& where) {
    if (explains_) explain(record, where);
}

void Printer::on_damage(const Damage& damage, const Location& where) {
    if (explains_) {
        explain(damage.start, where, damage.culprit);
        output_.write(with_advice(describe(damage)) + '\n');
        // The record that comes after missing bytes starts at the same offset.
        last_explained_->second = ~std::uint64_t{0};
    }
    faults_.report(damage.kind, [&] {
        output_.flush();
        return describe(damage).at(place_of(damage.start, where));
    });
    fault_time_ = where.passage.time;
    count_fault(damage.kind);
}

void Printer::on_mode(const Conversion& conversion, bool provisional) {
    conversion_ = conversion;
    output_.flush();
    say(fmt::format("{}: detected {}{}", name_, flags_for(conversion),
                    provisional ? " (transparent with info and ID gives the same frames)" : ""));
}

void Printer::on_fault(FaultKind kind, const Message& reason, std::uint64_t line) {
    faults_.report(kind, [&] {
        output_.flush();
        return reason.at(place_of(line));
    });
    count_fault(kind);
}

void Printer::on_error_frame(std::optional<Timestamp> time, std::uint64_t line) {
    fault_time_ = time;
    Report::on_error_frame(time, line);
}

void Printer::on_note(const Message& text, std::uint64_t line) {
    output_.flush();
    Message placed = text.at(place_of(line));
    if (placed.advice.code == "several-buses") placed.advice.code = "several-buses-written";
    say(placed.severity == Severity::info ? placed : placed.as(Severity::warning));
}

std::string Printer::place_of(std::uint64_t line) const {
    return line == 0 ? name_ : fmt::format("{}:{}", name_, line);
}

std::string Printer::place_of(const Record& record, const Location& where) const {
    constexpr std::array<std::string_view, 3> directions = {"", "received ", "sent "};
    return fmt::format("{}: {}byte {}", place_of(where.line),
                       directions[std::to_underlying(where.passage.direction)],
                       record.offset + analysis_->raw_start());
}

void Printer::explain(const Record& record, const Location& where,
                      std::optional<std::size_t> culprit) {
    if (last_explained_) output_.write("\n");
    last_explained_ = {where.passage.direction, record.offset};
    output_.write(escape_controls(place_of(record, where)) + '\n');
    output_.write(draw_record(
        record.bytes,
        conversion_.mode->explain(
            conversion_, flow_of(where.passage.direction, options_.unmarked_flow), record.bytes),
        culprit));
}

}  // namespace canfdcom::decode
