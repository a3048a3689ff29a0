#include "settings/idle_keys.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "settings/acceptance.hpp"

namespace canfdcom {
namespace {

/// A filter that compares any bit of the ID stops one of these.
bool stops_some_frame(const Settings& settings) {
    for (const std::uint32_t bits : {0x00000000U, 0xFFFFFFFFU, 0x55555555U, 0xAAAAAAAAU}) {
        for (const bool extended : {false, true}) {
            if (!accepts(settings, {.id = bits & max_id(extended), .extended = extended}))
                return true;
        }
    }
    return false;
}

}  // namespace

Problems find_idle_flags(const Settings& settings) {
    Problems idle;
    if (settings.mode == nullptr) return idle;
    const Mode& mode = *settings.mode;
    const auto note = [&](std::string_view key, bool is_idle, std::string_view reason) {
        if (!is_idle || settings.origin_of(key).source != Origin::Source::flag) return;
        idle.push_back(
            settings.problem(key, fmt::format("has no effect in {}, {}", mode.name, reason)));
    };
    // A mode whose records state their own length in both flows also states each frame's type.
    const bool has_records = wire_of({&mode}, Flow::to_can).framing == Framing::content;
    note("extended", has_records, "where each frame has its own type");
    note("fd", has_records && mode.fd != Mode::Fd::always, "where each frame has its own type");
    note("brs", has_records, "where each frame has its own type");
    note("gap", has_records && !settings.model().gap_ends_records, "where no pause ends a frame");
    note("head", !mode.has_key("head"), "because only head-tail uses it");
    note("tail", !mode.has_key("tail"), "because only head-tail uses it");
    note("data-bitrate", !mode.carries_fd(), "which cannot carry CAN FD");
    return idle;
}

Problems find_idle_filters(const Settings& settings) {
    Settings without_lists = settings;
    without_lists.filter.allow.reset();
    const bool blocks = settings.filter.block && !settings.filter.block->empty();
    if (!blocks && !stops_some_frame(without_lists)) return {};
    std::vector<std::string> keys;
    for (const char* key : {"block", "code", "mask", "extended-only"}) {
        if (settings.is_given(key)) keys.emplace_back(key);
    }
    if (keys.empty()) return {};
    return {settings.problem(
        keys.front(),
        fmt::format("only the converter filters by {}; this tool does not", list_of(keys, "and")),
        {"use-allow"})};
}

}  // namespace canfdcom
