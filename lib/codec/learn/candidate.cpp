#include "codec/learn/candidate.hpp"

#include <algorithm>
#include <set>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "codec/layout/record_decoder.hpp"
#include "codec/learn/record_types.hpp"

namespace canfdcom::learn {
namespace {

class Collector final : public DecoderSink {
public:
    Collector(Decoding& decoding, ByteView capture) : decoding_(decoding), capture_(capture) {}

    void on_frame(const FrameEvent& event) override {
        decoding_.frames.push_back(event.frame);
        decoding_.records.push_back(part(event.record.offset, event.record.bytes.size()));
    }

    void on_damage(const Damage& damage) override {
        decoding_.damage.push_back(part(damage.start.offset, damage.length));
    }

private:
    ByteView part(std::uint64_t offset, std::uint64_t size) const {
        return capture_.subspan(static_cast<std::size_t>(offset), static_cast<std::size_t>(size));
    }

    Decoding& decoding_;
    ByteView capture_;
};

/// The search reads every record many times, so it gets the first ones, the last, and those that
/// may hold a known frame or that show something new.
std::vector<Segment> excerpt_of(ByteView capture, const std::vector<Segment>& segments,
                                const Frames& known) {
    constexpr std::size_t first_ones = 500;
    constexpr std::size_t most_holders = 4;
    if (segments.size() <= first_ones) return segments;
    std::set<std::size_t> chosen = {segments.size() - 3, segments.size() - 2, segments.size() - 1};
    const auto choose_around = [&](std::size_t index) {
        for (std::size_t i = index - 1; i < std::min(index + 2, segments.size()); ++i)
            chosen.insert(i);
    };
    Records pairs;  // a record may lie across two segments
    RecordRanges ranges;
    for (std::size_t i = 0; i < segments.size(); ++i) {
        const ByteView rest = capture.subspan(std::min(segments[i].start, capture.size()));
        pairs.push_back(rest.first(std::min(rest.size(), segments[i].size + longest_record / 2)));
        if (rest.size() < segments[i].size) continue;
        const int constant_bits = ranges.constant_bits();
        ranges.add(rest.first(segments[i].size));
        if (i < first_ones) chosen.insert(i);
        if (i >= first_ones && ranges.constant_bits() < constant_bits) choose_around(i);
    }
    for (const std::vector<std::size_t>& holders : find_holders(pairs, known)) {
        // A holder reaches over several short segments, so its neighbours are holders too.
        for (const std::size_t i :
             std::span{holders}.first(std::min(holders.size(), 8 * most_holders))) {
            if (i >= first_ones) choose_around(i);
        }
    }
    std::vector<Segment> excerpt;
    excerpt.reserve(chosen.size());
    for (const std::size_t i : chosen) excerpt.push_back(segments[i]);
    return excerpt;
}

/// A frame of `best` that `other` does not have. The ends of the capture do not count.
std::optional<std::size_t> first_difference(const Decoding& best, const Decoding& other) {
    std::set<std::string> frames;
    for (const Frame& frame : other.frames) frames.insert(spell(frame));
    std::optional<std::size_t> found;
    for (std::size_t i = 1; i + 1 < best.frames.size(); ++i) {
        const bool says_more =
            !found || best.frames[i].payload().size() > best.frames[*found].payload().size();
        if (says_more && !frames.contains(spell(best.frames[i]))) found = i;
    }
    return found;
}

class Contest {
public:
    Contest(const Sample& sample, const Frames& known) : sample_(sample), known_(known) {
        for (const Sample::Mark& mark : sample.marks) pauses_.push_back(mark.position);
    }

    void enter(std::span<const Cutting> cuttings) {
        for (Segmentation& found : best_segmentations(sample_.bytes, cuttings)) {
            const auto segmentation = std::make_shared<const Segmentation>(std::move(found));
            const std::vector<Segment> excerpt =
                excerpt_of(sample_.bytes, segmentation->segments, known_);
            const std::vector<Reading> readings =
                find_readings(sample_.bytes, excerpt, pauses_, known_, known_found_);
            for (const Reading& reading : readings) {
                const std::optional<Draft> draft =
                    draft_of(reading, records_of(sample_.bytes, excerpt, reading.rotation), known_);
                constexpr double cost_of_all_bytes = 40;
                if (!draft) continue;
                known_found_ = std::max(known_found_, reading.known_found);
                entries_.push_back(
                    {segmentation, reading,
                     draft->cost + cost_of_all_bytes * (1 - segmentation->coverage)});
            }
        }
        std::ranges::stable_sort(entries_, [](const Entry& a, const Entry& b) {
            return a.reading.known_found != b.reading.known_found
                       ? a.reading.known_found > b.reading.known_found
                       : a.cost < b.cost;
        });
    }

    /// Decodes the whole sample by the entries that are about as good as the first.
    std::optional<Candidate> decide() const {
        constexpr std::size_t most_finalists = 24;
        std::optional<Candidate> best;
        double best_cost = 0;
        std::optional<Question> rivalry;
        for (const Entry& entry :
             std::span{entries_}.first(std::min(entries_.size(), most_finalists))) {
            const bool is_close =
                best && entry.cost <= best_cost + (best->known_found > 0 ? 2.5 : 6);
            const bool may_find_more = !best || entry.reading.known_found > best->known_found;
            if (!may_find_more && (!is_close || rivalry)) continue;
            std::optional<Candidate> next = candidate_of(entry);
            if (!next) continue;
            if (!best || outdoes(*next, *best)) {
                best = std::move(next);
                best_cost = entry.cost;
                rivalry.reset();
            } else if (is_close && !rivalry && is_rival(*next, *best)) {
                rivalry = question_between(best->decoding, next->decoding);
            }
        }
        if (rivalry) best->draft.questions.push_back(*rivalry);
        return best;
    }

private:
    struct Entry {
        std::shared_ptr<const Segmentation> segmentation;
        Reading reading;
        double cost = 0;
    };

    std::optional<Candidate> candidate_of(const Entry& entry) const {
        std::optional<Draft> draft = draft_of(
            entry.reading,
            records_of(sample_.bytes, entry.segmentation->segments, entry.reading.rotation),
            known_);
        if (!draft) return std::nullopt;
        Decoding decoding(draft->layout, sample_);
        if (decoding.frames.empty()) return std::nullopt;
        const auto found = static_cast<std::size_t>(
            std::ranges::count_if(known_, [&](const Frame& frame) { return decoding.has(frame); }));
        return Candidate{std::move(*draft), std::move(decoding), found};
    }

    static bool outdoes(const Candidate& a, const Candidate& b) {
        if (a.known_found != b.known_found) return a.known_found > b.known_found;
        return a.decoding.damage.empty() && !b.decoding.damage.empty();
    }

    static bool is_rival(const Candidate& other, const Candidate& best) {
        const bool explains_less = other.draft.unknown_bits > best.draft.unknown_bits;
        return !outdoes(best, other) && !(explains_less && best.known_found > 0);
    }

    static std::optional<Question> question_between(const Decoding& best, const Decoding& other) {
        const std::optional<std::size_t> index = first_difference(best, other);
        if (!index) return std::nullopt;
        const ByteView record = best.records[*index];
        const auto distance = [&](ByteView rival) {
            return std::abs(rival.data() - record.data());
        };
        const auto nearest = std::ranges::min_element(other.records, {}, distance);
        return Question{
            fmt::format("Another layout fits too. Where this one reads {}, that one reads {}.",
                        spell(best.frames[*index]),
                        spell(other.frames[nearest - other.records.begin()])),
            record};
    }

    const Sample& sample_;
    const Frames& known_;
    std::vector<std::size_t> pauses_;
    std::vector<Entry> entries_;
    std::size_t known_found_ = 0;  // by the best of them
};

}  // namespace

Decoding::Decoding(const layout::Layout& layout, const Sample& sample) {
    const ByteView capture = sample.bytes;
    Collector collector(*this, capture);
    const auto decoder = make_record_decoder(
        std::make_shared<layout::RecordCodec>(layout.format(sample.flow), layout.extended),
        Role::analyst, collector);
    sample.replay(*decoder, false);
    decoder->pause(Pause::end);

    std::size_t longest = 0;
    for (const ByteView record : records) longest = std::max(longest, record.size());
    std::erase_if(damage, [&](ByteView bytes) {
        const bool is_at_edge = bytes.data() == capture.data() || &bytes.back() == &capture.back();
        return is_at_edge && bytes.size() < longest;
    });
}

bool Decoding::has(const Frame& frame) const {
    Frame carried = frame;
    carried.esi = false;
    return std::ranges::contains(frames, carried);
}

std::optional<Candidate> best_candidate(const Sample& sample, const Frames& known) {
    Contest contest(sample, known);
    std::vector<Cutting> cuttings = find_marked_cuttings(sample.bytes);
    std::ranges::copy(even_cuttings(), std::back_inserter(cuttings));
    contest.enter(cuttings);
    std::optional<Candidate> best = contest.decide();
    if (best && best->decoding.damage.empty() &&
        (best->draft.unknown_bits == 0 || (!known.empty() && best->known_found == known.size())))
        return best;
    contest.enter(find_unmarked_cuttings(sample.bytes));
    return contest.decide();
}

std::string spell(const Frame& frame) {
    const std::string id = format_id(frame.id, frame.extended);
    if (frame.remote)
        return frame.length == 0 ? id + "#R" : fmt::format("{}#R{}", id, frame.length);
    return id + (frame.fd ? (frame.brs ? "##1" : "##0") : "#") + to_hex(frame.payload(), "");
}

}  // namespace canfdcom::learn
