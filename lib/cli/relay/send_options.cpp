#include "cli/relay/send_options.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "cli/signal_options.hpp"
#include "logs/readers/candump_line.hpp"

namespace canfdcom {
namespace {

Frame parse_frame(const std::string& text, const Database* database) {
    if (is_named_frame(text)) return frame_by_name(text, database, "--send");
    const LogEntry entry = read_candump_line(text);
    if (entry.kind == LogEntry::Kind::frame) return entry.frame;
    if (entry.reason.empty() || !text.contains('#'))
        throw UsageError(fmt::format("--send: {} is not a frame such as 123#1122", cite(text)));
    throw UsageError(fmt::format("--send: {} is not a valid frame: {}", cite(text), entry.reason));
}

}  // namespace

void SendOptions::declare(Command& command) {
    command.ordered_option(
        "--send", "FRAME", [this](const std::string& text) { frames_.push_back(text); },
        "Send this frame, and do not read stdin");
    command.ordered_option(
        "--every", "TIME",
        [this](const std::string& text) {
            periods_.push_back({parse_time(text, TimeUnit::milliseconds, 100us), frames_.size()});
        },
        "Repeat the --send frames with this period: 10ms, 1s;\n"
        "for several periods, write each after its frames");
}

std::vector<ScheduledFrame> SendOptions::resolve(const Database* database) const {
    std::vector<ScheduledFrame> frames;
    frames.reserve(frames_.size());
    for (const std::string& text : frames_) frames.push_back({parse_frame(text, database)});
    if (periods_.empty()) return frames;
    if (frames.empty()) throw UsageError("--every: needs a frame to repeat; give --send");

    std::vector<Period> groups;
    for (const Period& period : periods_) {
        if (!groups.empty() && groups.back().frames_before == period.frames_before) {
            if (groups.back().length != period.length)
                warn("--every is given twice for the same frames; only the last value is used");
            groups.pop_back();
        }
        groups.push_back(period);
    }
    const auto is_first = [&](const Period& period) { return period.length == groups[0].length; };
    if (std::ranges::all_of(groups, is_first)) groups = {{groups[0].length, frames.size()}};
    if (groups[0].frames_before == 0 && groups.back().frames_before < frames.size()) {
        throw UsageError(
            "--every: write each period after its frames, as in --send 311#00 --every 10ms --send "
            "312#00 --every 500ms");
    }
    if (groups[0].frames_before == 0) warn("the first --every follows no --send, and is not used");

    std::size_t next = 0;
    for (const Period& period : groups) {
        while (next < period.frames_before) frames[next++].period = period.length;
    }
    for (; next < frames.size(); ++next)
        warn(fmt::format("no --every follows --send {}, so it is sent only once", frames_[next]));
    return frames;
}

void SendOptions::resolve(IsotpOptions& isotp) const {
    try {
        for (const std::string& text : frames_)
            isotp.requests.push_back(isotp::parse_request(text));
    } catch (const UsageError& error) {
        throw UsageError(error.messages.front().at("--send"));
    }
    for (const Period& period : periods_) {
        if (frames_.empty()) throw UsageError("--every: needs a request to repeat; give --send");
        if (period.length != periods_[0].length)
            throw UsageError("--every: with --isotp, the requests take turns and have one period");
        isotp.every = period.length;
    }
}

}  // namespace canfdcom
