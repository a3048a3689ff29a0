#pragma once

#include <algorithm>
#include <optional>

#include "capture/habits.hpp"
#include "capture/terminal/log_line.hpp"

namespace canfdcom {

/// Unknown words before hex may name our data, or something else. The label with most bytes wins.
class LabelVote {
public:
    enum class Verdict { data, doubtful, other };

    explicit LabelVote(Habits& habits) : votes_(habits.labels) { decide(); }

    bool is_decided() const { return winner_.has_value(); }

    /// Until the vote is decided, any line of hex is data, and votes.
    Verdict judge(const LogLine& line, std::uint64_t number) {
        const bool is_strong = line.is_evident || line.run.tokens > 0;
        if (is_strong && !is_decided()) {
            if (votes_.size() < most_labels)
                votes_[line.is_evident ? std::string{} : line.label] += line.run.bytes.size();
            if (number > lines_to_learn) decide();
            return Verdict::data;
        }
        if (line.is_evident || line.label == winner_) return Verdict::data;
        return is_strong || line.heading != Heading::unknown ? Verdict::doubtful : Verdict::other;
    }

private:
    static constexpr std::size_t most_labels = 64;
    static constexpr std::uint64_t lines_to_learn = 100'000;

    void decide() {
        const auto most =
            std::ranges::max_element(votes_, {}, [](const auto& entry) { return entry.second; });
        if (most != votes_.end()) winner_ = most->first;
    }

    std::map<std::string, std::size_t>& votes_;
    std::optional<std::string> winner_;
};

}  // namespace canfdcom
