#pragma once

#include <algorithm>
#include <optional>

#include "capture/habits.hpp"
#include "capture/terminal/log_line.hpp"

namespace canfdcom {

/// Unknown words before hex may name our data, or something else. The label with most bytes wins.
class LabelVote {
public:
    enum class Verdict {
        data,
        apart,  // data too, but of neither direction
        doubtful,
        other,
    };

    explicit LabelVote(Habits& habits) : habits_(habits) { decide(); }

    bool is_decided() const { return winner_.has_value(); }

    /// Until the vote is decided, any line of hex is data, and votes.
    Verdict judge(const LogLine& line, std::uint64_t number) {
        const bool is_strong = line.is_evident || line.run.tokens > 0;
        if (is_strong && !is_decided()) {
            habits_.has_directions |= line.direction != Direction::unknown;
            if (votes_.size() < most_labels)
                votes_[line.is_evident ? std::string{} : line.label] += line.run.bytes.size();
            if (number > lines_to_learn) decide();
            return Verdict::data;
        }
        if (line.is_evident || line.label == winner_) return Verdict::data;
        if (line.label.starts_with(json_mark) && winner_ &&
            (winner_->starts_with(json_mark) || habits_.has_directions))
            return Verdict::other;
        if (line.has_tag && habits_.has_directions) return Verdict::apart;
        return is_strong || line.direction != Direction::unknown ? Verdict::doubtful
                                                                 : Verdict::other;
    }

private:
    static constexpr std::size_t most_labels = 64;
    static constexpr std::uint64_t lines_to_learn = 100'000;

    void decide() {
        // Beside lines with directions, a tag does not win however many bytes it has.
        if (habits_.has_directions && votes_.contains({})) {
            winner_.emplace();
            return;
        }
        const auto most =
            std::ranges::max_element(votes_, {}, [](const auto& entry) { return entry.second; });
        if (most != votes_.end()) winner_ = most->first;
    }

    Habits& habits_;
    std::map<std::string, std::size_t>& votes_ = habits_.labels;
    std::optional<std::string> winner_;
};

}  // namespace canfdcom
