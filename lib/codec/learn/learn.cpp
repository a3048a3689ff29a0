#include "codec/learn/learn.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/learn/candidate.hpp"

namespace canfdcom::learn {
namespace {

constexpr std::size_t shown_frames = 5;
constexpr std::size_t shown_bytes = 32;

std::string show(ByteView bytes, const Sample& sample) {
    return fmt::format("byte {}{}: {}{}", bytes.data() - sample.bytes.data(),
                       sample.flow == Flow::to_can ? " of the host" : "",
                       to_hex(bytes.first(std::min(bytes.size(), shown_bytes))),
                       bytes.size() > shown_bytes ? " ..." : "");
}

/// Damage that comes again and again, with the same start and size, is a message of another kind.
void skip_other_messages(Candidate& candidate, const Sample& sample) {
    constexpr std::size_t often = 3;
    constexpr std::size_t start_size = 2;
    std::map<std::pair<Bytes, std::size_t>, Records> kinds;
    for (const ByteView bytes : candidate.decoding.damage) {
        if (bytes.size() <= start_size || bytes.size() > layout::longest_record) continue;
        kinds[{Bytes(bytes.begin(), bytes.begin() + start_size), bytes.size()}].push_back(bytes);
    }
    for (const auto& [kind, messages] : kinds) {
        if (messages.size() < often || candidate.draft.layout.from_can.skip.size() == often)
            continue;
        layout::Layout layout = candidate.draft.layout;
        layout.from_can.skip.push_back({kind.first, kind.second});
        Decoding decoding(layout, sample);
        if (decoding.frames.size() < candidate.decoding.frames.size()) continue;
        candidate.draft.layout = std::move(layout);
        candidate.decoding = std::move(decoding);
        candidate.draft.questions.push_back(
            {fmt::format("Messages that start with {} are skipped, but they may be frames.",
                         to_hex(kind.first)),
             messages[0]});
    }
}

std::vector<std::string> questions_of(const Candidate& candidate, const Sample& sample) {
    std::vector<std::string> questions;
    for (const Question& question : candidate.draft.questions) {
        questions.push_back(fmt::format("{}\nTo settle it, give the frame of the record at {}",
                                        question.text, show(question.record, sample)));
    }
    if (const Records& damage = candidate.decoding.damage; !damage.empty()) {
        questions.push_back(
            fmt::format("In {} the bytes do not fit this layout. They may be damaged.\n"
                        "If they are not, give the frame of the record at {}",
                        count_of(damage.size(), "place"), show(damage[0], sample)));
    }
    constexpr std::size_t convincing = 20;
    if (questions.empty() && candidate.known_found == 0 &&
        candidate.decoding.frames.size() < convincing) {
        questions.emplace_back(
            "The capture has too few records.\nTo settle it, give any of its frames.");
    }
    return questions;
}

/// Finds how the host writes its frames. Returns those that it wrote.
Frames learn_host(const Sample& host, const Frames& known, const Draft& converter, Lesson& lesson) {
    const Decoding same(lesson.layout, host);
    if (!same.frames.empty() && same.damage.empty() && converter.unknown_bits == 0) {
        lesson.layout.is_receive_only = false;
        return same.frames;
    }
    const std::optional<Candidate> own = best_candidate(host, known);
    const bool is_settled = own && questions_of(*own, host).empty() &&
                            own->draft.unknown_bits == 0 &&
                            own->draft.layout.extended == lesson.layout.extended;
    if (is_settled) {
        lesson.layout.to_can = own->draft.layout.from_can;
        lesson.layout.is_receive_only = false;
    } else {
        lesson.notes.emplace_back(
            "The host's bytes do not show for certain how it writes a frame.");
    }
    return own && (is_settled || own->known_found > 0) ? own->decoding.frames : same.frames;
}

const Sample* sample_of(std::span<const Sample> samples, Flow flow) {
    const auto found = std::ranges::find_if(samples, [&](const Sample& sample) {
        return sample.flow == flow && !sample.bytes.empty();
    });
    return found == samples.end() ? nullptr : &*found;
}

std::string as_comment(std::string_view text, std::string_view first, std::string_view further) {
    std::string comment;
    for (const std::string_view line : split(text, '\n'))
        comment += fmt::format("# {}{}\n", comment.empty() ? first : further, line);
    return comment;
}

bool is_regular(ByteView bytes) {
    constexpr std::size_t enough = 4096;
    bytes = bytes.first(std::min(bytes.size(), enough));
    // A UART that samples too fast sees each bit as a run of them, and so repeats a few values.
    const auto is_smeared = [](Byte byte) {
        return std::popcount((byte ^ byte >> 1U) & 0x7FU) <= 2;
    };
    const auto is_plain = [](Byte byte) {
        return is_printable(static_cast<char>(byte)) ||
               is_one_of(static_cast<char>(byte), "\t\r\n");
    };
    if (50 * std::ranges::count_if(bytes, is_smeared) >= 49 * std::ssize(bytes) ||
        std::ranges::all_of(bytes, is_plain))
        return false;
    std::vector<Cutting> cuttings = find_marked_cuttings(bytes);
    std::ranges::copy(even_cuttings(), std::back_inserter(cuttings));
    const std::vector<Segmentation> found = best_segmentations(bytes, cuttings);
    return !found.empty() && found[0].coverage > 0.9;
}

}  // namespace

std::optional<Lesson> learn(std::span<const Sample> samples, const std::vector<Frame>& known) {
    const Sample* const host = sample_of(samples, Flow::to_can);
    const Sample* const converter = sample_of(samples, Flow::from_can);
    const Sample* const main = converter != nullptr ? converter : host;
    std::optional<Candidate> best = main != nullptr ? best_candidate(*main, known) : std::nullopt;
    if (!best) return std::nullopt;
    skip_other_messages(*best, *main);

    const Frames& frames = best->decoding.frames;
    Lesson lesson{best->draft.layout,
                  {frames.begin(),
                   frames.begin() + std::min<std::ptrdiff_t>(std::ssize(frames), shown_frames)},
                  best->draft.notes,
                  questions_of(*best, *main)};
    lesson.layout.is_receive_only = true;
    const Frames sent = host != nullptr ? learn_host(*host, known, best->draft, lesson) : Frames{};
    for (const Frame& frame : known) {
        if (best->decoding.has(frame) || std::ranges::contains(sent, frame)) continue;
        lesson.questions.push_back(fmt::format(
            "This layout does not find the known frame {}.\nCheck that it is in the capture.",
            spell(frame)));
    }
    lesson.layout.is_receive_only |= !lesson.questions.empty();
    return lesson;
}

std::string to_toml(const Lesson& lesson) {
    std::string text = "# This layout reads the first frames of the capture as:\n";
    for (const Frame& frame : lesson.first_frames) text += as_comment(spell(frame), "  ", {});
    for (const std::string& note : lesson.notes) text += as_comment(note, {}, {});
    if (lesson.layout.is_receive_only)
        text += "# Remove receive-only when you know that the converter takes the same records.\n";
    if (!lesson.questions.empty()) text += "#\n# Open questions:\n";
    for (const std::string& question : lesson.questions) text += as_comment(question, "- ", "  ");
    return text + layout::to_toml(lesson.layout);
}

bool has_records(std::span<const Sample> samples) {
    return std::ranges::any_of(samples, is_regular, &Sample::bytes);
}

}  // namespace canfdcom::learn
