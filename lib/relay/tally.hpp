#pragma once

#include "codec/codec.hpp"

namespace canfdcom {

/// Why a sound frame was not passed on. Scripts see the names, so they never change.
enum class Drop {
    link_down,
    queue_full,
    unsent,
    listen_only,
    no_mode,
    refused,
    // The user asked for these, so they are no loss.
    filtered,
    channel_closed,
    watch_only,
};

inline constexpr std::array<std::string_view, 9> drop_names = {
    "link-down", "queue-full", "unsent",         "listen-only", "no-mode",
    "refused",   "filtered",   "channel-closed", "watch-only"};

/// Counts what becomes of every frame, and tells the user of the first troubles of each kind.
/// Directions are those at the port: what is received there goes to the bus.
class Tally {
public:
    static constexpr std::uint64_t most_messages_of_a_kind = 10;

    explicit Tally(Say print) : print_(std::move(print)) {}

    /// Where the frames that go this way come from, as messages name it.
    void set_source(Direction direction, std::string name) {
        of(direction).source = std::move(name);
    }

    const std::string& source(Direction direction) const { return of(direction).source; }

    void pass(Direction direction, std::uint64_t frames) { of(direction).passed += frames; }
    std::uint64_t passed(Direction direction) const { return of(direction).passed; }
    void take_back(Direction direction, std::uint64_t frames) { of(direction).passed -= frames; }
    void drop(Direction direction, Drop reason, std::uint64_t frames = 1);

    /// `line` is 0 if the source has no lines.
    void fault(Direction direction, FaultKind kind, Message reason, std::uint64_t line = 0);
    void fault(Direction direction, const Damage& damage);

    const Say& printer() const { return print_; }
    void say(const Message& message) const { print_(message); }
    void warn(const Message& message) const { print_(message.as(Severity::warning)); }

    /// `PORT: message`
    void say_of_port(const Message& message) const { say(message.at(source(Direction::received))); }
    void warn_of_port(const Message& message) const { say_of_port(message.as(Severity::warning)); }

    bool lost_any(Direction direction) const;
    bool lost_any() const { return lost_any(Direction::received) || lost_any(Direction::sent); }

    /// Of both directions together.
    FaultCounts faults() const;

    /// Drops and faults together; it grows whenever something is left out.
    std::uint64_t left_out(Direction direction) const { return of(direction).left_out; }

    /// `12 frames; dropped: 1 bad-checksum, 2 queue-full`
    std::string summary(Direction direction) const;

private:
    struct Counters {
        std::string source;
        std::uint64_t passed = 0;
        std::uint64_t left_out = 0;
        FaultCounts faults{};
        std::array<std::uint64_t, drop_names.size()> drops{};
    };

    Counters& of(Direction direction) { return directions_[direction == Direction::sent ? 1 : 0]; }
    const Counters& of(Direction direction) const {
        return directions_[direction == Direction::sent ? 1 : 0];
    }

    Say print_;
    std::array<Counters, 2> directions_;
};

}  // namespace canfdcom
