#pragma once

#include "analysis/captured_stream.hpp"
#include "capture/reader.hpp"
#include "codec/detect/detector.hpp"

namespace canfdcom {

struct AnalysisOptions {
    CaptureOptions capture;
    Conversion conversion;
    bool detects_mode = false;
    Modes modes = all_modes();  // that it may be in
    bool knows_id = false;      // the user gave the ID in `conversion`
    Flow unmarked_flow = Flow::from_can;
    std::optional<Direction> only;
    std::optional<Duration> gap;
};

/// Decodes one capture: each direction on its own, and the findings in the order of the reads.
/// A capture that cannot be decoded as asked is a UsageError.
class Analysis final : CaptureSink, ModeDetector::Listener {
public:
    Analysis(const AnalysisOptions& options, Report& report);

    void feed(ByteView block) { reader_.feed(block); }

    /// A live input keeps coming, but slowly: decides the kind and the mode if that can be done.
    void hurry();

    /// A live input has had nothing for the length of `pause`.
    void rest(Pause pause);

    void finish();

    /// What to add to a Record's offset for its place in a raw file.
    std::size_t raw_start() const { return reader_.raw_start(); }

private:
    struct Lane {
        Lane(Direction way, CapturedStream::Setup setup, Report& report)
            : direction(way), stream(std::move(setup), report) {}

        Direction direction;
        CapturedStream stream;
    };

    Flow flow_of(Direction direction) const {
        return canfdcom::flow_of(direction, options_.unmarked_flow);
    }
    std::vector<Sample> samples() const;
    bool is_wanted(Direction direction) const;
    bool ignores_line_ends(Direction direction) const;
    Lane& lane_of(Direction direction);
    void release(bool all);
    void warn_of_missing_id(Flow flow);
    void suggest_another_mode();

    void on_chunk(const Chunk& chunk) override;
    void on_reads(const Reads& reads) override;
    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line,
                  Direction direction) override;
    void on_open_end(std::uint64_t line) override;
    void on_break() override;
    void on_note(const Message& text, std::uint64_t line) override;
    LogSink& frames() override { return report_; }
    void on_detected(const Conversion& conversion, bool provisional) override;
    void on_undetected(const Message& reason) override;

    const AnalysisOptions& options_;
    Report& report_;
    CaptureReader reader_;
    std::optional<ModeDetector> detector_;
    MakeDecoder make_decoder_;
    std::optional<Conversion> conversion_;
    std::vector<std::unique_ptr<Lane>> lanes_;
    std::uint64_t turn_ = 0;
    bool is_provisional_ = false;
    bool has_bytes_ = false;
    bool has_faults_ = false;
    bool warned_of_id_ = false;
};

}  // namespace canfdcom
