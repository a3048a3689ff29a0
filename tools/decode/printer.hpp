#pragma once

#include "analysis/history/bus_history.hpp"
#include "analysis/statistics.hpp"
#include "cli/destination.hpp"
#include "cli/fault_log.hpp"
#include "cli/inputs.hpp"
#include "cli/live_display.hpp"
#include "io/file.hpp"
#include "options.hpp"
#include "settings/allow_filter.hpp"
#include "signals/signal_reader.hpp"

namespace canfdcom::decode {

/// Writes frames and explanations to the output, and all else to stderr.
class Printer final : public Report {
public:
    Printer(const Options& options, const Settings& settings, const AnalysisOptions& analysis);

    /// What follows comes from this analysis, which must live as long as it does.
    void start_capture(const std::string& name, const Analysis& analysis);

    /// The captures so far were the good log, and the input follows.
    void end_good_log() { is_in_good_log_ = false; }

    void flush() { output_.flush(); }

    /// Whether `file` can be read within `timeout`. Meanwhile the live view is drawn.
    bool await(const InputFile& file, std::optional<Duration> timeout);

    /// Prints the summaries, and returns whether everything was decoded, and nothing differs.
    bool finish(const InputCounts& inputs);

private:
    void on_frame(const FrameEvent& event) override;
    void on_frames(std::span<const FrameEvent> events) override;
    void on_packet(const Record& record, const Location& where) override;
    void on_damage(const Damage& damage, const Location& where) override;
    void on_mode(const Conversion& conversion, bool provisional) override;
    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line) override;
    void on_error_frame(std::optional<Timestamp> time, std::uint64_t line) override;
    void on_note(const Message& text, std::uint64_t line) override;

    void use(const Database& database);
    void start_writer();
    void count_fault(FaultKind kind);
    void end_selection();
    std::string place_of(std::uint64_t line) const;
    std::string place_of(const Record& record, const Location& where) const;
    void explain(const Record& record, const Location& where,
                 std::optional<std::size_t> culprit = std::nullopt);

    bool explains_;
    const AnalysisOptions& options_;
    Conversion conversion_ = options_.conversion;
    AllowFilter filter_;
    Destination destination_;
    Output& output_ = destination_.output();
    WriterOptions writer_options_;
    std::unique_ptr<FrameSink> writer_;
    FanOut sinks_;
    std::optional<TimeSelection> selection_;
    std::optional<BusHistory> history_;
    std::optional<BusHistory> good_history_;
    bool is_in_good_log_;
    FaultLog faults_;
    std::optional<Timestamp> fault_time_;
    std::optional<Statistics> statistics_;
    std::optional<LiveDisplay> live_;
    std::optional<TransferCheck> transfers_;
    std::string name_;
    const Analysis* analysis_ = nullptr;
    std::optional<std::pair<Direction, std::uint64_t>> last_explained_;
};

}  // namespace canfdcom::decode
