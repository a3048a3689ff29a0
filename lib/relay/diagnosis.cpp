#include "relay/diagnosis.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/learn/learn.hpp"

namespace canfdcom {
namespace {

/// No mode has a longer frame, so more than this is not the end of one.
constexpr std::size_t longest_frame = 256;

constexpr std::size_t smallest_sample = 20;
constexpr std::size_t largest_sample = 2048;
constexpr auto silent_time = 3s;
constexpr auto detection_time = 2s;

Message unknown_records() {
    return {"the bytes are regular records, but they fit no mode", {"record-and-learn"}};
}

}  // namespace

void Diagnosis::await_bytes(std::string_view first_advice, Instant now) {
    if (has_frames_ || std::exchange(has_awaited_, true)) return;
    first_advice_ = first_advice;
    silence_end_ = now + silent_time;
}

void Diagnosis::on_bytes(ByteView bytes, Instant now) {
    silence_end_.reset();
    received_ += bytes.size();
    if (sample_.bytes.size() >= largest_sample || has_explained_) return;
    append(sample_.bytes, bytes);
    if (!next_look_ && settings_.mode) next_look_ = now + 1s;
}

void Diagnosis::on_first_frame() {
    has_frames_ = true;
    forgive_damage();
}

void Diagnosis::on_damage(const Damage& damage) {
    if (has_frames_ || early_bytes_ > longest_frame)
        return tally_.fault(Direction::received, damage);
    early_damage_.push_back({damage.kind, describe(damage)});
    early_bytes_ += std::max<std::uint64_t>(damage.length, 1);
    if (early_bytes_ > longest_frame) count_early_damage();
}

void Diagnosis::forgive_damage() {
    early_damage_.clear();
    early_bytes_ = 0;
}

void Diagnosis::count_early_damage() {
    for (const EarlyDamage& damage : std::exchange(early_damage_, {}))
        tally_.fault(Direction::received, damage.kind, damage.text);
}

void Diagnosis::follow_detection(bool is_undecided, Instant now) {
    if (!is_undecided || has_asked_for_mode_) {
        detection_end_.reset();
    } else if (!detection_end_) {
        detection_end_ = now + detection_time;
    }
}

void Diagnosis::tick(Instant now) {
    if (is_due(next_look_, now)) explain_damage();
    if (is_due(silence_end_, now)) explain_silence();
    if (is_due(detection_end_, now)) ask_for_mode();
}

/// Some modes can never be detected. Without a message, that would look like a dead bus.
void Diagnosis::ask_for_mode() {
    detection_end_.reset();
    has_asked_for_mode_ = true;
    const std::span<const Sample> samples{&sample_, 1};
    if (learn::has_records(samples) && identify(samples, {}, all_modes()).candidates.empty())
        return tally_.say_of_port(unknown_records());
    tally_.say_of_port({"bytes arrive, but no mode has been detected yet", {"no-mode-yet"}});
}

void Diagnosis::explain_silence() {
    silence_end_.reset();
    const std::string silence = fmt::format("nothing has arrived in {} s", silent_time.count());
    const std::string checks =
        "check the bit rate, the baud rate, the CAN wiring and the termination; make sure that the "
        "converter is not in configuration mode";
    tally_.say_of_port(
        {first_advice_.empty() ? silence + "; " + checks : silence, {first_advice_, checks}});
}

void Diagnosis::finish() {
    count_early_damage();
    if (next_look_) explain_damage();
    silence_end_.reset();
    has_frames_ = false;
    forgive_damage();
}

void Diagnosis::explain_damage() {
    next_look_.reset();
    if (received_ < smallest_sample || 4 * decoded_ >= received_) return;
    const std::span<const Sample> samples{&sample_, 1};
    const Conversion given = settings_.conversion(Role::host);
    std::vector<std::string> choices;
    for (const Conversion& fit : identify(samples, given, all_modes()).candidates)
        choices.push_back(flags_for(fit));
    if (std::ranges::contains(choices, flags_for(given))) return;
    // Too few bytes fit no mode either.
    if (choices.empty() && received_ < 3 * smallest_sample) return;
    has_explained_ = true;
    if (choices.empty() && learn::has_records(samples))
        return tally_.warn_of_port(unknown_records());
    tally_.warn_of_port(
        !choices.empty()
            ? "these bytes fit " + list_of(choices)
            : fmt::format("these bytes fit no mode, so the baud rate looks wrong; it is set to {}, "
                          "and 'canfdcom-config probe' can find the right one",
                          to_string(settings_.serial)));
}

}  // namespace canfdcom
