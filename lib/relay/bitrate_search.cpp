#include "relay/bitrate_search.hpp"

#include <utility>

namespace canfdcom {

void BitrateSearch::on_set_up(Instant now) {
    // A quick round finds a busy bus. The later ones wait for a heartbeat of one frame a second.
    if (!trial_end_) trial_end_ = now + (is_first_round_ && !candidate_ ? 250ms : 1200ms);
}

BitrateSearch::Verdict BitrateSearch::judge(const Setup& setup, Instant now) {
    if (!has_frame_ && !is_due(trial_end_, now)) return Verdict::go_on;
    trial_end_.reset();
    const bool had_frame = std::exchange(has_frame_, false);
    if (candidate_) {
        index_ = *candidate_;
        return had_frame ? Verdict::settings_ignored : Verdict::found;
    }
    if (had_frame && setup.has_answered()) return Verdict::found;
    // An adapter that never answers may not have obeyed. If it has, the next rate gives nothing.
    if (had_frame) candidate_ = index_;
    advance(setup);
    return Verdict::try_next;
}

void BitrateSearch::advance(const Setup& setup) {
    do {
        index_ = (index_ + 1) % rates.size();
        is_first_round_ &= index_ > 0;
    } while (index_ > 0 && setup.can_set(rate()) != true);
}

}  // namespace canfdcom
