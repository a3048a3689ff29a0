#include "analysis/history/rhythm.hpp"

namespace canfdcom {

void Rhythm::add_long(Absence absence) {
    longest_.back() = absence;
    for (std::size_t i = longest_.size() - 1; i > 0 && longest_[i].length > longest_[i - 1].length;
         --i)
        std::swap(longest_[i], longest_[i - 1]);
}

/// Intervals of about one length must fill most of the time. That also holds for frames that come
/// in regular bursts, and does not hold for events.
bool Rhythm::is_steady(std::size_t octaves, const Octave& usual) const {
    constexpr std::uint64_t enough = 8;
    if (usual.count < 2 || usual.sum == 0s) return false;
    const Duration mean = usual.sum / static_cast<std::int64_t>(usual.count);
    if (usual.longest <= mean + mean / 8) return true;
    for (std::size_t i = 1; i < octaves; ++i) {
        const Octave& lower = octaves_[i - 1];
        const Octave& upper = octaves_[i];
        if (lower.count + upper.count >= enough && lower.sum + upper.sum >= usual.sum / 5 * 4)
            return true;
    }
    return false;
}

Rhythm::Verdict Rhythm::judge(bool needs_period) const {
    std::uint64_t total = 0;
    for (const Octave& octave : octaves_) total += octave.count;
    Verdict verdict;
    Octave usual;
    // The usual intervals end at the first wide step up that follows a long steady run.
    for (auto octave = octaves_.begin(); usual.count < total;) {
        usual = {usual.count + octave->count, usual.sum + octave->sum,
                 std::max(usual.longest, octave->longest)};
        const auto next = std::find_if(++octave, octaves_.end(),
                                       [](const Octave& later) { return later.count > 0; });
        if (usual.count == 0) continue;
        const std::uint64_t breaks = total - usual.count;
        // Shorter runs are bursts, such as the parts of one long message.
        const bool has_long_runs =
            usual.sum / static_cast<std::int64_t>(breaks + 1) >= (breaks > 1 ? 1s : 200ms);
        verdict.period = usual.sum / static_cast<std::int64_t>(usual.count);
        verdict.longest_usual = 3 * usual.longest + 50ms;
        verdict.is_steady =
            has_long_runs &&
            (is_steady(static_cast<std::size_t>(octave - octaves_.begin()), usual) ||
             (!needs_period && usual.count >= 20));
        if (verdict.is_steady && next != octaves_.end() &&
            next->sum / static_cast<std::int64_t>(next->count) > verdict.longest_usual)
            break;
    }
    for (const Absence& absence : longest_) {
        if (absence.length > usual.longest) verdict.absences.push_back(absence);
    }
    std::ranges::sort(verdict.absences, {}, &Absence::start);
    verdict.unlisted = total - usual.count - verdict.absences.size();
    return verdict;
}

}  // namespace canfdcom
