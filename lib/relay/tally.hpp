#pragma once

#include <functional>
#include <string>

#include "codec/codec.hpp"

namespace canfdcom {

/// The two ways through a bridge or an emulator.
enum class Way { to_bus, to_port };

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
};

inline constexpr std::array<std::string_view, 8> drop_names = {
    "link-down", "queue-full", "unsent",   "listen-only",
    "no-mode",   "refused",    "filtered", "channel-closed"};

/// Counts what becomes of every frame, and tells the user of the first troubles of each kind.
class Tally {
public:
    using Printer = std::function<void(std::string_view)>;

    static constexpr std::uint64_t most_messages_of_a_kind = 10;

    explicit Tally(Printer print) : print_(std::move(print)) {}

    /// Where the frames that go this way come from, as messages name it.
    void set_source(Way way, std::string name) { of(way).source = std::move(name); }

    const std::string& source(Way way) const { return of(way).source; }

    void pass(Way way, std::uint64_t frames) { of(way).passed += frames; }
    std::uint64_t passed(Way way) const { return of(way).passed; }
    void take_back(Way way, std::uint64_t frames) { of(way).passed -= frames; }
    void drop(Way way, Drop reason, std::uint64_t frames = 1);

    /// `line` is 0 if the source has no lines.
    void fault(Way way, FaultKind kind, std::string_view reason, std::uint64_t line = 0);
    void fault(Way way, const Damage& damage);

    void say(std::string_view message) const { print_(message); }
    void warn(std::string_view message) const { print_("warning: " + std::string(message)); }

    /// `PORT: message`
    void say_of_port(std::string_view message) const;
    void warn_of_port(std::string_view message) const;

    bool lost_any(Way way) const;
    bool lost_any() const { return lost_any(Way::to_bus) || lost_any(Way::to_port); }

    /// Of both ways together.
    FaultCounts faults() const;

    /// Drops and faults together; it grows whenever something is left out.
    std::uint64_t left_out(Way way) const { return of(way).left_out; }

    /// `12 frames; dropped: 1 bad-checksum, 2 queue-full`
    std::string summary(Way way) const;

private:
    struct Counters {
        std::string source;
        std::uint64_t passed = 0;
        std::uint64_t left_out = 0;
        FaultCounts faults{};
        std::array<std::uint64_t, drop_names.size()> drops{};
    };

    Counters& of(Way way) { return ways_[static_cast<std::size_t>(way)]; }
    const Counters& of(Way way) const { return ways_[static_cast<std::size_t>(way)]; }

    Printer print_;
    std::array<Counters, 2> ways_;
};

}  // namespace canfdcom
