#pragma once

#include "base/deadline.hpp"
#include "codec/detect/identify.hpp"
#include "relay/tally.hpp"
#include "settings/settings.hpp"

namespace canfdcom {

/// Watches the start of a link, and says why no frames come from it.
class Diagnosis {
public:
    Diagnosis(const Settings& settings, Tally& tally) : settings_(settings), tally_(tally) {}

    /// From now on frames can be expected. If no byte comes for a while, that is said.
    void await_bytes(std::string_view first_advice, Instant now);

    void on_bytes(ByteView bytes, Instant now);
    void on_packet(const Record& record) { decoded_ += record.bytes.size(); }
    void on_frame(const Record& record) {
        decoded_ += record.bytes.size();
        if (!has_frames_) on_first_frame();
    }

    /// Counts it, unless it may be the end of a frame that began before the link was opened.
    void on_damage(const Damage& damage);

    /// What came so far was a greeting, or the noise of a restart.
    void forgive_damage();

    /// `is_undecided`: bytes have arrived, and their mode has not been detected.
    void follow_detection(bool is_undecided, Instant now);

    void tick(Instant now);
    Deadline deadline() const { return earliest({silence_end_, next_look_, detection_end_}); }

    /// The link has ended.
    void finish();

private:
    struct EarlyDamage {
        FaultKind kind;
        Message text;
    };

    void on_first_frame();
    void count_early_damage();
    void explain_damage();
    void explain_silence();
    void ask_for_mode();

    const Settings& settings_;
    Tally& tally_;

    bool has_frames_ = false;
    std::vector<EarlyDamage> early_damage_;
    std::uint64_t early_bytes_ = 0;

    Sample sample_;
    std::uint64_t received_ = 0;
    std::uint64_t decoded_ = 0;
    Deadline next_look_;
    bool has_explained_ = false;

    Deadline silence_end_;
    std::string_view first_advice_;
    bool has_awaited_ = false;

    Deadline detection_end_;
    bool has_asked_for_mode_ = false;
};

}  // namespace canfdcom
