#include "relay/tally.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

// In the order of Drop; empty where nothing needs saying before the end.
constexpr std::array<std::string_view, drop_names.size()> first_drop_messages = {
    "dropping frames until there is a link; nothing is connected to receive them",
    "frames come faster than they can leave; the queue is full, so some are dropped",
    "",
    "frames are not sent, because listen-only is on",
    "frames are not sent, because the mode was only detected and may be wrong for sending",
    "",
    "",
    "",
    "frames are not sent, because this bus may only watch",
};

void add_to_list(std::string& list, std::span<const std::uint64_t> counts,
                 std::span<const std::string_view> names) {
    for (std::size_t i = 0; i < counts.size(); ++i) {
        if (counts[i] == 0) continue;
        list += fmt::format("{}{} {}", list.empty() ? "; dropped: " : ", ", counts[i], names[i]);
    }
}

}  // namespace

void Tally::drop(Direction direction, Drop reason, std::uint64_t frames) {
    const auto index = static_cast<std::size_t>(reason);
    std::uint64_t& count = of(direction).drops[index];
    if (count == 0 && frames > 0 && !first_drop_messages[index].empty()) {
        const Advice advice{reason == Drop::no_mode ? "give" : "", "mode"};
        say(Message(first_drop_messages[index], advice).at(of(direction).source));
    }
    count += frames;
    of(direction).left_out += frames;
}

void Tally::fault(Direction direction, FaultKind kind, Message reason, std::uint64_t line) {
    ++of(direction).left_out;
    const std::uint64_t count = ++of(direction).faults[std::to_underlying(kind)];
    if (count > most_messages_of_a_kind) return;
    reason = reason.at(of(direction).source + (line > 0 ? fmt::format(":{}", line) : ""));
    if (count == most_messages_of_a_kind)
        reason.text += " (further faults of this kind are counted, but not shown)";
    say(reason);
}

void Tally::fault(Direction direction, const Damage& damage) {
    fault(direction, damage.kind, describe(damage));
}

FaultCounts Tally::faults() const {
    FaultCounts sum{};
    std::ranges::transform(directions_[0].faults, directions_[1].faults, sum.begin(), std::plus{});
    return sum;
}

bool Tally::lost_any(Direction direction) const {
    const auto any = [](std::span<const std::uint64_t> counts) {
        return std::ranges::any_of(counts, [](std::uint64_t count) { return count > 0; });
    };
    return any(of(direction).faults) ||
           any({of(direction).drops.data(), std::to_underlying(Drop::filtered)});
}

std::string Tally::summary(Direction direction) const {
    std::string list;
    add_to_list(list, of(direction).faults, fault_kind_names);
    add_to_list(list, of(direction).drops, drop_names);
    return count_of(of(direction).passed, "frame") + list;
}

}  // namespace canfdcom
