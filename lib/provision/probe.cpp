#include "provision/probe.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/format.hpp"
#include "codec/learn/learn.hpp"
#include "codec/mode.hpp"
#include "provision/listening.hpp"
#include "settings/device.hpp"

namespace canfdcom::probe {
namespace {

/// In order of how often converters are set to them. A device that takes a range has these.
constexpr auto usual_bauds =
    std::to_array<std::uint32_t>({115'200, 2'000'000, 9600, 57'600, 921'600, 460'800, 230'400,
                                  1'000'000, 38'400, 19'200, 1'228'800, 4800, 2400, 1200, 600});

/// Bytes that were received at the last baud rate are still on their way for this long.
constexpr Duration changeover_time = 30ms;

constexpr Duration gap_time = 5ms;
constexpr std::size_t largest_sample = 4096;
constexpr std::size_t fewest_unmarked_records = 3;
constexpr std::size_t records_beyond_doubt = 20;

/// How many bytes are in long runs of one value.
std::size_t count_long_runs(ByteView bytes) {
    constexpr std::size_t long_run = 14;
    std::size_t count = 0;
    std::size_t run = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        run = at > 0 && bytes[at] == bytes[at - 1] ? run + 1 : 1;
        if (run >= long_run) count += run == long_run ? long_run : 1;
    }
    return count;
}

/// Holds a candidate mode to a stricter standard than the detection of modes does, because a wrong
/// baud rate gives bytes that are far from random.
class Review final : DecoderSink {
public:
    Review(const Sample& sample, const Conversion& conversion)
        : mode_(*conversion.mode), size_(sample.bytes.size()) {
        // A wrong baud rate turns the long padding of CAN FD records into runs that other modes can
        // explain.
        if (conversion.mode->fd != Mode::Fd::always && !conversion.mode->has_marks())
            unusual_bytes_ = count_long_runs(sample.bytes);
        const auto decoder = make_decoder(conversion, sample.flow, *this);
        sample.replay(*decoder, wire_of(conversion, sample.flow).framing != Framing::content);
        decoder->pause(Pause::end);
    }

    /// We begin and end listening inside a record, which is no damage.
    std::size_t damaged_bytes() const { return damaged_bytes_; }

    std::size_t unusual_bytes() const { return unusual_bytes_; }

    /// A receiver that is too fast sees runs of equal bits, such as 00, 80 and F8. They make valid
    /// fixed records. But real ones have a single bit here and there.
    bool has_real_frames() const { return 2 * detailed_frames_ > frames_; }

private:
    void on_frame(const FrameEvent& event) override {
        const auto has_single_bit = [](unsigned byte) {
            return ((byte ^ byte >> 1) & (byte ^ byte << 1) & 0x7E) != 0;
        };
        if (all_zero(event.record.bytes)) return;
        const std::size_t padding = max_length(mode_.carries_fd()) - event.frame.payload().size();
        if (mode_.detection->proof == Detection::Proof::padding &&
            !all_zero(event.record.bytes.last(padding)))
            unusual_bytes_ += event.record.bytes.size();
        ++frames_;
        detailed_frames_ += std::ranges::any_of(event.record.bytes, has_single_bit) ? 1 : 0;
    }

    void on_damage(const Damage& damage) override {
        constexpr std::uint64_t longest_record = 69;
        const bool at_edge =
            damage.start.offset == 0 || damage.start.offset + damage.length == size_;
        if (!at_edge || damage.length > longest_record)
            damaged_bytes_ += static_cast<std::size_t>(std::max<std::uint64_t>(damage.length, 1));
    }

    const Mode& mode_;
    std::size_t size_;
    std::size_t unusual_bytes_ = 0;
    std::size_t damaged_bytes_ = 0;
    std::size_t frames_ = 0;
    std::size_t detailed_frames_ = 0;
};

Observation judge(const Sample& sample) {
    Observation observation{.baud = {}, .bytes = sample.bytes.size()};
    const Identification modes = identify({&sample, 1}, {}, all_modes());
    if (modes.candidates.empty()) return observation;
    const Conversion& best = modes.candidates.front();
    const Review review(sample, best);
    observation.damaged_bytes = review.damaged_bytes();
    observation.unusual_bytes = review.unusual_bytes();
    const bool is_convincing = modes.records >= fewest_unmarked_records &&
                               review.has_real_frames() && !observation.is_damaged();
    if (best.mode->has_marks() || is_convincing) observation.modes = modes;
    return observation;
}

std::string mode_lines(const Conversion& conversion, std::string_view lead) {
    std::string text = fmt::format("{}mode = \"{}\"\n", lead, conversion.mode->name);
    for (const auto& [key, value] : detected_keys(conversion))
        text += fmt::format("{}{} = {}\n", lead, key, value);
    return text;
}

bool is_better(const Observation& observation, const Observation& other) {
    return (observation.damaged_bytes + observation.unusual_bytes) * other.bytes <
           (other.damaged_bytes + other.unusual_bytes) * observation.bytes;
}

}  // namespace

std::vector<Conversion> Observation::possible_modes() const {
    std::vector<Conversion> all = modes.candidates;
    if (modes.twin) all.push_back(*modes.twin);
    return all;
}

std::vector<std::uint32_t> bauds_to_try(DeviceTable devices) {
    std::vector<std::uint32_t> bauds(usual_bauds.begin(), usual_bauds.end());
    for (const Device& device : devices) {
        for (const std::uint32_t baud : device.bauds.listed) {
            if (!std::ranges::contains(bauds, baud)) bauds.push_back(baud);
        }
    }
    return bauds;
}

Observation listen(Link& link, Duration wait) {
    const Instant deadline = link.now() + wait;
    Sample sample;
    std::size_t judged = 0;
    while (link.now() < deadline && sample.bytes.size() < largest_sample) {
        const Instant asked = link.now();
        const Bytes bytes = read_before(link, deadline);
        if (link.now() - asked > gap_time && !sample.bytes.empty()) sample.mark(Pause::gap);
        append(sample.bytes, bytes);
        if (sample.bytes.size() < judged + largest_sample / 32) continue;
        judged = sample.bytes.size();
        Observation observation = judge(sample);
        if (observation.is_clean() && observation.modes.records >= records_beyond_doubt)
            return observation;
    }
    Observation observation = judge(sample);
    observation.has_records = !observation.fits() && learn::has_records({&sample, 1});
    return observation;
}

Outcome search(Link& link, std::span<const std::uint32_t> bauds, Duration wait,
               const std::function<void(std::uint32_t)>& on_baud) {
    Outcome outcome;
    for (const std::uint32_t baud : bauds) {
        on_baud(baud);
        try {
            link.set_serial_line({.baud = baud});
        } catch (const IoError&) {
            outcome.refused.push_back(baud);
            continue;
        }
        listen_for(link, changeover_time);
        Observation observation = listen(link, wait);
        observation.baud = baud;
        if (!observation.fits() && observation.bytes > 0) outcome.unreadable.push_back(baud);
        // At a baud rate that is too low, fewer bytes arrive.
        if (observation.has_records &&
            (!outcome.regular ||
             observation.bytes > outcome.regular->bytes + outcome.regular->bytes / 4))
            outcome.regular = observation;
        if (observation.fits() &&
            (!outcome.best || observation.is_clean() || is_better(observation, *outcome.best)))
            outcome.best = observation;
        if (observation.is_clean()) break;
    }
    return outcome;
}

std::string profile_of(const Observation& observation) {
    std::string text =
        observation.baud ? fmt::format("[serial]\nbaud = {}\n\n", *observation.baud) : "";
    text += "[conversion]\n";
    const std::vector<Conversion> modes = observation.possible_modes();
    if (modes.size() == 1) return text + mode_lines(modes.front(), "");
    text += "# The bytes fit each of these modes. Remove the # before the right one.\n";
    for (const Conversion& mode : modes) text += mode_lines(mode, "# ");
    return text;
}

}  // namespace canfdcom::probe
