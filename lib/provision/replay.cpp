#include "provision/replay.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "provision/listening.hpp"
#include "text/shown_character.hpp"

namespace canfdcom::replay {
namespace {

/// Shorter pauses are the time of the bytes themselves, in a logic analyser's capture.
constexpr Duration shortest_pause = 20ms;

/// For bytes beyond the recorded answer, and for the end of a waived one (our choice).
constexpr Duration trailing_time = 30ms;
constexpr Duration waived_trailing_time = 300ms;

bool starts(ByteView whole, ByteView part) {
    return part.size() <= whole.size() && std::ranges::equal(whole.first(part.size()), part);
}

/// `... 4F 4B 0D  OK.`, from `from` on.
std::string excerpt(ByteView bytes, std::size_t from) {
    constexpr std::size_t longest = 24;
    const ByteView rest = bytes.subspan(std::min(from, bytes.size()));
    const ByteView shown = rest.first(std::min(longest, rest.size()));
    if (shown.empty()) return "nothing";
    std::string text;
    for (const Byte byte : shown) text += shown_character(byte);
    return fmt::format("{}{}{}  |{}|", from > 0 ? "... " : "", to_hex(shown),
                       rest.size() > longest ? " ..." : "", text);
}

Bytes await_answer(Link& link, const Step& step, Bytes heard, Duration timeout) {
    while (heard.size() < step.answer.size() && (step.waived || starts(step.answer, heard))) {
        const Bytes more =
            link.read(step.waived && !heard.empty() ? waived_trailing_time : timeout);
        if (more.empty()) break;
        append(heard, more);
    }
    return heard;
}

}  // namespace

Bytes Step::request() const {
    Bytes all;
    for (const Burst& burst : bursts) append(all, burst.bytes);
    return all;
}

void Recorder::on_chunk(const Chunk& chunk) {
    if (chunk.bytes.empty()) return;
    if (chunk.passage.direction == Direction::unknown) {
        refuse(chunk.line,
               "the direction of these bytes is unknown; replay needs a two-way capture");
    }
    if ((bytes_ += chunk.bytes.size()) > most_bytes) {
        refuse(chunk.line,
               fmt::format("the capture has more than the limit of {} KiB", most_bytes / 1024));
    }

    const auto& time = chunk.passage.time;
    const Duration pause = time && last_time_ ? *time - *last_time_ : Duration{};
    if (time) last_time_ = time;
    if (chunk.passage.direction == Direction::sent) {
        add_sent(chunk, steps_.empty() ? Duration{} : std::clamp(pause, Duration{}, longest_pause));
    } else if (steps_.empty()) {
        unprompted_ += chunk.bytes.size();
    } else {
        append(steps_.back().answer, chunk.bytes);
    }
}

void Recorder::add_sent(const Chunk& chunk, Duration pause) {
    if (steps_.empty() || !steps_.back().answer.empty()) steps_.emplace_back().line = chunk.line;
    std::vector<Burst>& bursts = steps_.back().bursts;
    if (bursts.empty() || pause >= shortest_pause) {
        if (++bursts_ > most_bursts) {
            refuse(chunk.line,
                   fmt::format("the capture has more than the limit of {} writes", most_bursts));
        }
        bursts.push_back({pause, {}});
    }
    append(bursts.back().bytes, chunk.bytes);
}

void Recorder::on_fault(FaultKind /*kind*/, const Message& reason, std::uint64_t line,
                        Direction /*direction*/) {
    throw UsageError(
        Message(reason.text + "; a capture with a fault is not replayed", reason.advice)
            .at(place_of(line)));
}

Steps Recorder::finish() {
    if (steps_.empty())
        refuse(0, "nothing was sent in this capture; replay needs a two-way capture");
    if (steps_[0].answer.empty())
        refuse(0, "nothing was answered in this capture; replay needs a two-way capture");
    if (unprompted_ > 0) {
        on_note(fmt::format("replay ignores the {} that the device sent before the first request",
                            count_of(unprompted_, "byte")),
                0);
    }
    return std::move(steps_);
}

void Recorder::on_note(const Message& text, std::uint64_t line) {
    constexpr std::size_t most_notes = 20;
    if (notes_.size() < most_notes) notes_.push_back(text.at(place_of(line)));
}

std::string Recorder::place_of(std::uint64_t line) const {
    return line == 0 ? name_ : fmt::format("{}:{}", name_, line);
}

void Recorder::refuse(std::uint64_t line, std::string_view reason) const {
    throw UsageError(fmt::format("{}: {}", place_of(line), reason));
}

Result play(Link& link, const Step& step, Duration next_pause, Duration timeout) {
    Bytes heard;
    for (const Burst& burst : step.bursts) {
        if (&burst != &step.bursts.front()) append(heard, listen_for(link, burst.pause));
        if (!step.waived && !starts(step.answer, heard)) return {Result::Verdict::differs, heard};
        link.write(burst.bytes);
    }
    heard = await_answer(link, step, std::move(heard), timeout);
    const Instant resumption = link.now() + next_pause;
    append(heard,
           read_until_quiet(link, step.waived ? waived_trailing_time : trailing_time, timeout));
    if (step.waived || heard == step.answer)
        append(heard, listen_for(link, resumption - link.now()));

    if (heard == step.answer) return {Result::Verdict::same, heard};
    const bool excused = step.waived && !heard.empty();
    return {excused ? Result::Verdict::waived : Result::Verdict::differs, heard};
}

std::string describe_difference(const Step& step, ByteView answer) {
    constexpr std::size_t context = 16;
    const auto at = static_cast<std::size_t>(std::ranges::mismatch(step.answer, answer).in1 -
                                             step.answer.begin());
    const std::size_t from = at > context ? at - context : 0;
    const std::string summary =
        answer.empty() ? "no answer"
        : at == answer.size()
            ? fmt::format("the answer stops after {} of {} bytes", at, step.answer.size())
            : fmt::format("the answer differs at byte {}", at + 1);
    return fmt::format("{}\n  sent      {}\n  expected  {}\n  received  {}", summary,
                       excerpt(step.request(), 0), excerpt(step.answer, from),
                       excerpt(answer, from));
}

}  // namespace canfdcom::replay
