#include "codec/learn/segmentation.hpp"

#include <algorithm>
#include <cmath>

namespace canfdcom::learn {
namespace {

constexpr std::size_t trial_size = 8192;
constexpr std::size_t most_segmentations = 4;

/// The size of the segment at `at`, or 0 if the mark is not at both of its ends.
std::size_t segment_size(ByteView capture, const Cutting& cutting, std::size_t at) {
    if (!cutting.mark.is_at(capture, at)) return 0;
    const int size = cutting.rule.size_at(capture, static_cast<std::ptrdiff_t>(at));
    if (size < shortest_record || size > longest_record) return 0;
    const std::size_t next = at + size;
    return next + cutting.mark.size > capture.size() || cutting.mark.is_at(capture, next) ? size
                                                                                          : 0;
}

Segmentation cut(ByteView capture, const Cutting& cutting) {
    constexpr std::size_t shortest_run = 3;
    Segmentation result;
    std::vector<Segment>& segments = result.segments;
    for (std::size_t at = cutting.start; at < capture.size();) {
        const std::size_t before = segments.size();
        std::size_t end = at;
        while (end < capture.size()) {
            const std::size_t size = segment_size(capture, cutting, end);
            if (size == 0) break;
            segments.push_back({end, size});
            end += size;
        }
        if (segments.size() - before < shortest_run) {
            segments.resize(before);
            ++at;
            continue;
        }
        result.coverage += static_cast<double>(std::min(end, capture.size()) - at);
        // A record reaches over the ends of its segment, so those beside damage may hold some.
        if (end < capture.size()) segments.pop_back();
        if (before > 0) segments.erase(segments.begin() + static_cast<std::ptrdiff_t>(before));
        at = end;
    }
    result.coverage /= static_cast<double>(capture.size());
    return result;
}

/// Measures how much better bytes are predicted by their place in a record than without it.
class Regularity {
public:
    explicit Regularity(ByteView capture) : capture_(capture) {
        for (const Byte byte : capture) ++surprise_[byte];
        for (double& count : surprise_)
            count = std::log2(static_cast<double>(capture.size()) / std::max(count, 1.0));
    }

    /// In bits.
    double of(std::span<const Segment> segments) const {
        const std::size_t width = std::ranges::min(segments, {}, &Segment::size).size;
        const bool is_even = std::ranges::max(segments, {}, &Segment::size).size == width;
        // Each byte of the shortest record is counted once: from its start, or from its end.
        double sum = 0;
        double best_change = 0;
        double change = 0;
        for (std::size_t column = width; column-- > 0;) {
            const double from_start = of_column(segments, column, false);
            sum += from_start;
            if (!is_even) change += of_column(segments, width - column, true) - from_start;
            best_change = std::max(best_change, change);
        }
        return sum + best_change;
    }

private:
    double of_column(std::span<const Segment> segments, std::size_t offset, bool from_end) const {
        std::array<std::uint16_t, 256> counts{};
        double total = 0;
        for (const Segment& segment : segments) {
            const std::size_t at = segment.start + (from_end ? segment.size - offset : offset);
            if (at >= capture_.size()) continue;
            ++counts[capture_[at]];
            ++total;
        }
        const double bits_of_total = std::log2(std::max(total, 1.0));
        double gain = 0;
        for (std::size_t value = 0; value < counts.size(); ++value) {
            const double count = counts[value];
            if (count == 0) continue;
            const double surprise = bits_of_total - (count == 1 ? 0 : std::log2(count));
            // A value costs something when it first comes, or any column would seem to be regular.
            gain += count * (surprise_[value] - surprise) - std::max(4.0, surprise_[value] - 2);
        }
        return std::max(gain, 0.0);
    }

    ByteView capture_;
    std::array<double, 256> surprise_{};
};

struct Trial {
    const Cutting* cutting = nullptr;
    double regularity = 0;
    std::array<int, longest_record + 1> sizes{};  // how many segments have each

    /// Other anchors in the same records give the same sizes.
    bool resembles(const Trial& other) const {
        int difference = 0;
        for (std::size_t size = 0; size < sizes.size(); ++size)
            difference += std::abs(sizes[size] - other.sizes[size]);
        return difference <= 3;
    }

    int even_size() const {
        return cutting->rule.length.width == 0 && cutting->rule.is_wide.mask == 0
                   ? cutting->rule.base
                   : 0;
    }
};

/// The smallest records of one size that make up those of `whole`, with a share of their
/// regularity.
const Trial* smallest_part_of(const Trial& whole, std::span<const Trial> trials, double share) {
    const Trial* smallest = &whole;
    for (const Trial& part : trials) {
        const int size = part.even_size();
        if (size > 0 && size < smallest->even_size() && whole.even_size() % size == 0 &&
            part.regularity > share * whole.regularity)
            smallest = &part;
    }
    return smallest;
}

/// Whether further segments begin inside this one, and end where it does.
bool holds_others(ByteView capture, const Cutting& cutting, Segment segment) {
    const std::size_t end = segment.start + segment.size;
    for (std::size_t start = segment.start + 1; start < end; ++start) {
        std::size_t at = start;
        for (std::size_t size = 1; at < end && size > 0; at += size)
            size = segment_size(capture, cutting, at);
        if (at == end) return true;
    }
    return false;
}

/// Damage or a message of another kind may state a size that happens to lead to a mark. One such
/// segment would rule out the right reading, so it goes, with those beside it.
void drop_false_segments(ByteView capture, const Cutting& cutting, std::vector<Segment>& segments) {
    std::vector<bool> is_dropped(segments.size() + 2);
    for (std::size_t i = 0; i < segments.size(); ++i) {
        if (holds_others(capture, cutting, segments[i]))
            is_dropped[i] = is_dropped[i + 1] = is_dropped[i + 2] = true;
    }
    // If there are many, the data is just full of marks.
    if (10 * std::ranges::count(is_dropped, true) > std::ssize(segments)) return;
    std::size_t index = 0;
    std::erase_if(segments, [&](Segment) -> bool { return is_dropped[++index]; });
}

Segmentation cut_whole(ByteView capture, const Trial& trial) {
    Segmentation result = cut(capture, *trial.cutting);
    if (trial.cutting->mark.size > 0) drop_false_segments(capture, *trial.cutting, result.segments);
    // Records of one size start before their anchor, which the last record may therefore lack.
    if (const Segment last = result.segments.back(); trial.even_size() > 0)
        result.segments.push_back({last.start + last.size, last.size});
    return result;
}

}  // namespace

std::vector<Cutting> even_cuttings() {
    std::vector<Cutting> cuttings;
    for (int size = shortest_record; size <= longest_record; ++size) cuttings.push_back({{size}});
    return cuttings;
}

std::vector<Segmentation> best_segmentations(ByteView capture, std::span<const Cutting> cuttings) {
    constexpr double least_bits_per_record = 2;
    const ByteView start = capture.first(std::min(capture.size(), trial_size));
    const Regularity regularity(start);
    std::vector<Trial> trials;
    for (const Cutting& cutting : cuttings) {
        const Segmentation tried = cut(start, cutting);
        if (tried.segments.size() < fewest_records || !(tried.coverage > 0.5)) continue;
        Trial trial{&cutting, regularity.of(tried.segments)};
        if (trial.regularity < least_bits_per_record * static_cast<double>(tried.segments.size()))
            continue;
        for (const Segment& segment : tried.segments) ++trial.sizes[segment.size];
        trials.push_back(trial);
    }
    std::ranges::stable_sort(trials, std::greater{}, &Trial::regularity);

    std::vector<const Trial*> chosen;
    std::vector<Segmentation> segmentations;
    const auto choose = [&](const Trial* trial) {
        const auto is_alike = [&](const Trial* other) { return trial->resembles(*other); };
        if (chosen.size() == most_segmentations || std::ranges::any_of(chosen, is_alike)) return;
        chosen.push_back(trial);
        segmentations.push_back(cut_whole(capture, *trial));
    };
    for (const Trial& trial : trials) {
        if (2 * trial.regularity < trials[0].regularity) break;
        // Several records together are as regular as one, and more so if a few frames take turns.
        if (smallest_part_of(trial, trials, 0.9) != &trial) continue;
        choose(&trial);
        choose(smallest_part_of(trial, trials, 0.5));
    }
    return segmentations;
}

}  // namespace canfdcom::learn
