#include "logs/patterns/log_patterns.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "logs/patterns/line_draft.hpp"
#include "text/encoding.hpp"
#include "text/line_splitter.hpp"
#include "text/plain_text.hpp"

namespace canfdcom::logs {
namespace {

using layout::LinePattern;

constexpr std::size_t most_lines = 200;
constexpr std::size_t most_patterns = 6;

/// How many of the lines that are left give drafts, in each round.
constexpr std::size_t most_seeds = 12;

struct Candidate {
    LineDraft draft;
    LinePattern pattern;
    std::vector<bool> fits{};  // for each line
    std::size_t gain = 0;      // lines that no earlier pattern fits
    std::size_t long_frames = 0;

    /// A pattern that ignores the length also fits the damaged lines, which is no merit.
    std::pair<std::size_t, int> score() const {
        return {gain * (draft.has_clear_length ? 3 : 2), draft.rank};
    }
};

class Guesser {
public:
    explicit Guesser(std::span<const std::string> lines) : lines_(lines), is_read_(lines.size()) {
        for (const std::string& line : lines) words_.push_back(split_words(line));
    }

    std::optional<LogPatterns> guess(std::string_view unfinished) {
        while (chosen_.size() < most_patterns) {
            std::optional<Candidate> best = find_best();
            if (!best) break;
            choose(std::move(*best));
        }
        if (chosen_.empty()) return std::nullopt;
        LogPatterns result{.frames = static_cast<std::size_t>(std::ranges::count(is_read_, true))};
        std::size_t misfits = 0;
        for (std::size_t i = 0; i < lines_.size(); ++i)
            misfits += !is_read_[i] && has_run_of_numbers(words_[i]) ? 1 : 0;
        const LineDraft& first = chosen_[0].draft;
        layout::LineValues values;
        const bool is_confirmed =
            chosen_[0].gain > 1 || first.has_id_label ||
            (chosen_[0].pattern.match(unfinished, values).is_frame() && values.frame.length > 0);
        if (result.frames <= misfits || !is_confirmed) return std::nullopt;
        result.is_certain = first.has_id_label && first.has_length;
        for (Candidate& candidate : chosen_)
            result.patterns.push_back(std::move(candidate.pattern));
        list_guesses(result.guesses);
        return result;
    }

private:
    std::optional<Candidate> find_best() const {
        std::optional<Candidate> best;
        std::set<std::string> tried;
        std::size_t seeds = 0;
        for (std::size_t i = 0; i < lines_.size() && seeds < most_seeds; ++i) {
            if (is_read_[i]) continue;
            const std::vector<LineDraft> drafts = draft_patterns(words_[i], words_);
            seeds += drafts.empty() && !has_run_of_numbers(words_[i]) ? 0 : 1;
            for (const LineDraft& draft : drafts) {
                if (!is_related(draft) || !tried.insert(draft.pattern).second) continue;
                std::optional<Candidate> candidate = try_draft(draft);
                if (candidate && (!best || candidate->score() > best->score()))
                    best = std::move(candidate);
            }
        }
        return best;
    }

    /// A further pattern is for another kind of frame. It must not explain damage away.
    bool is_related(const LineDraft& draft) const {
        if (chosen_.empty()) return true;
        const LineDraft& first = chosen_[0].draft;
        const auto agree_on = [&](std::string_view part) {
            return (!draft.pattern.contains(part)) == (!first.pattern.contains(part));
        };
        const auto skipped = [](const std::string& pattern) {
            return std::ranges::count(pattern, '*');
        };
        return draft.has_length == first.has_length && draft.has_id_label == first.has_id_label &&
               agree_on("{id:dec}") && agree_on("{data:dec}") && agree_on("{time") &&
               skipped(draft.pattern) <= skipped(first.pattern) &&
               (draft.pattern.contains("{id:3|8}") || agree_on("{id:3|8}") ||
                draft.pattern.contains("{extended"));
    }

    std::optional<Candidate> try_draft(const LineDraft& draft) const try {
        Candidate candidate{draft, LinePattern(draft.pattern)};
        layout::LineValues values;
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const bool fits = candidate.pattern.match(lines_[i], values).is_frame();
            candidate.fits.push_back(fits);
            if (!fits || is_read_[i] || (values.frame.length == 0 && !draft.has_length)) continue;
            ++candidate.gain;
            candidate.long_frames += values.frame.length > max_classic_length ? 1 : 0;
        }
        // Without a length or a label, long rows are more likely those of a dump.
        const bool is_dump =
            !draft.has_length && !draft.has_id_label && 2 * candidate.long_frames > candidate.gain;
        return candidate.gain == 0 || is_dump ? std::nullopt : std::optional{std::move(candidate)};
    } catch (const UsageError&) {
        return std::nullopt;  // the line is too long for a pattern
    }

    void choose(Candidate candidate) {
        // A pattern with a flag that may be missing covers the one without it.
        if (!candidate.draft.pattern.contains("{text}")) {
            std::erase_if(chosen_, [&](const Candidate& old) {
                return std::ranges::equal(old.fits, candidate.fits, std::less_equal{});
            });
        }
        for (std::size_t i = 0; i < lines_.size(); ++i)
            is_read_[i] = is_read_[i] || candidate.fits[i];
        chosen_.push_back(std::move(candidate));
    }

    void list_guesses(std::vector<std::string_view>& guesses) const {
        const auto all = [&](bool LineDraft::* is_open) {
            return std::ranges::all_of(
                chosen_, [&](const Candidate& chosen) { return chosen.draft.*is_open; });
        };
        if (all(&LineDraft::id_could_be_decimal)) {
            guesses.emplace_back(
                "the IDs could be hex or decimal, and are read as hex; for decimal, use {id:dec} "
                "in the pattern");
        }
        if (chosen_[0].draft.pattern.contains("{id:dec}"))
            guesses.emplace_back("the IDs are read as decimal; for hex, use {id} in the pattern");
        if (all(&LineDraft::data_could_be_decimal)) {
            guesses.emplace_back(
                "the bytes could be hex or decimal, and are read as hex; for decimal, use "
                "{data:dec} in the pattern");
        }
    }

    std::span<const std::string> lines_;
    std::vector<LineWords> words_;
    std::vector<bool> is_read_;
    std::vector<Candidate> chosen_;
};

}  // namespace

std::vector<std::string> sample_lines(std::string_view text, bool is_whole) {
    constexpr std::size_t enough = std::size_t{32} * 1024;
    std::vector<std::string> lines;
    std::string plain;
    const auto add = [&](const Line& line) {
        if (line.starts && line.ends && !trim(line.text).empty() && lines.size() < most_lines)
            lines.push_back(to_utf8(plain_text(line.text, plain)));
    };
    LineSplitter splitter(LinePattern::longest_line);
    splitter.feed(text.substr(0, enough), add);
    if (is_whole && text.size() <= enough) splitter.finish(add);
    return lines;
}

std::optional<LogPatterns> guess_patterns(std::string_view text) {
    const std::vector<std::string> whole = sample_lines(text, false);
    const std::vector<std::string> all = sample_lines(text, true);
    if (!whole.empty()) return Guesser(whole).guess(all.size() > whole.size() ? all.back() : "");
    std::optional<LogPatterns> lone = Guesser(all).guess("");
    return lone && lone->is_certain ? lone : std::nullopt;
}

}  // namespace canfdcom::logs
