#pragma once

#include <functional>

#include "analysis/backlog.hpp"
#include "analysis/timeline.hpp"
#include "capture/capture.hpp"
#include "codec/detect/identify.hpp"
#include "codec/mode.hpp"
#include "logs/longest_frames.hpp"

namespace canfdcom {

/// One direction of a capture. It turns line ends and times into the pauses that its mode needs,
/// and tells where each finding came from.
class CapturedStream final : DecoderSink {
public:
    struct Setup {
        Flow flow = Flow::from_can;
        std::optional<Conversion> conversion;  // none while a detector is to choose it
        std::optional<Duration> gap;
        std::function<std::unique_ptr<Decoder>(DecoderSink&)> make_decoder;
        std::function<void(std::string_view reason, std::uint64_t line)> on_doubt;
    };

    CapturedStream(Setup setup, Report& report);

    /// Throws UsageError if the mode needs boundaries that the chunk does not show.
    void add(const Chunk& chunk, std::uint64_t turn);

    /// Only for modes that ignore line ends. Each read takes one turn.
    void add(const Reads& reads, std::uint64_t turn);

    /// Bytes may be missing here. If `inside_read`, the rest of this read is corrupt as well.
    void interrupt(bool inside_read);

    /// The input stops in this line, which may be cut short.
    void doubt_end_of(std::uint64_t line) { open_line_ = line; }

    /// A live input has had nothing for the length of `pause`.
    void rest(Pause pause);

    void finish();

    Backlog& backlog() { return backlog_; }

    /// The turn of the first byte that is still undecided; the greatest of all if there is none.
    std::uint64_t undecided_turn();

    /// The first bytes, for a second opinion on the mode.
    const Sample& sample() const { return sample_; }
    bool has_damage() const { return has_damage_; }

private:
    void check_boundaries(const Chunk& chunk);
    void feed(ByteView bytes);
    bool follows_silence(Timestamp time) const;
    void pause_before(std::optional<Timestamp> time);
    void pause(Pause pause);
    void report_corrupt();

    Record shifted(const Record& record) const {
        return {record.offset + decoder_start_, record.bytes};
    }
    const Location& settle(const Record& record);
    void on_batch(std::span<FrameEvent> events) override;
    void on_frame(const FrameEvent& event) override { report_.on_frame(event); }
    bool is_cut_short(const Frame& frame, const Record& record, const Location& where);
    void on_packet(const Record& record) override;
    void on_damage(const Damage& damage) override;
    void on_doubt(const Record& record, std::string_view reason) override;

    Setup setup_;
    Report& report_;
    Backlog backlog_{report_};
    Framing framing_;
    std::unique_ptr<Decoder> decoder_;
    Timeline timeline_;
    Sample sample_;
    std::optional<LongestFrames> longest_;  // if only the end of a line ends a frame
    std::optional<std::uint64_t> open_line_;
    std::uint64_t decoder_start_ = 0;
    std::uint64_t unreported_ = 0;
    std::optional<Timestamp> last_time_;
    bool awaits_gap_ = false;  // a read has ended, and the next one's time will show if it joins
    bool is_corrupt_ = false;
    bool has_damage_ = false;
    bool has_doubted_ = false;
};

}  // namespace canfdcom
