#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/message.hpp"
#include "can/id_list.hpp"
#include "codec/modes/modbus/slave_settings.hpp"
#include "settings/device.hpp"

namespace canfdcom {

enum class LineStandard { rs232, rs485, rs422 };
inline constexpr std::array<std::string_view, 3> line_standard_names = {"rs232", "rs485", "rs422"};

enum class FdStandard { iso, bosch };
inline constexpr std::array<std::string_view, 2> fd_standard_names = {"iso", "bosch"};

/// Which flows a converter passes.
enum class Flows { both, to_can, from_can };
inline constexpr std::array<std::string_view, 3> flows_names = {"both", "to-can", "from-can"};

struct FilterSettings {
    std::optional<IdList> allow;  // empty blocks everything
    std::optional<IdList> block;
    // The device's own values. Some ignore a mask bit of 1, and others compare it.
    std::optional<std::uint32_t> code;
    std::optional<std::uint32_t> mask;
    bool dual = false;
    bool extended_only = false;
};

/// Where a value was given.
struct Origin {
    enum class Source { none, profile, flag };  // later ones override earlier ones

    Source source = Source::none;
    std::string place;  // `unit.toml:14: baud` or `--baud`
    std::size_t line = 0;
    std::string key{};  // as a profile spells it
};

/// What is wrong with a setting.
struct Problem {
    Origin origin;
    std::string reason;
    Advice advice{};
};

/// Everything that a flag or a profile can say about a converter.
struct Settings {
    const Device* device = nullptr;
    const Device* owner_of_mode = nullptr;
    std::string commands{};  // the path of a command set, as the profile gives it
    std::string label{};     // the text that a unit stores as its name
    const Mode* mode = nullptr;
    std::string layout{};                          // the path of a layout file, as it was given
    std::shared_ptr<const Mode> described_mode{};  // by that file; `mode` then points to it

    SerialLine serial;
    LineStandard line = LineStandard::rs232;

    std::optional<std::uint32_t> bitrate;
    std::optional<std::uint16_t> btr;  // BTR0 in the high byte
    std::optional<std::uint32_t> data_bitrate;
    std::optional<double> sample_point;  // in percent
    std::optional<double> data_sample_point;
    std::optional<std::string> timing;  // the string of timing/zlg_timing.hpp
    bool fd = false;
    bool brs = false;
    FdStandard fd_standard = FdStandard::iso;
    bool extended = false;
    std::uint32_t id = 0;
    bool termination = false;
    bool single_shot = false;
    bool listen_only = false;
    bool loopback = false;

    Flows flows = Flows::both;
    bool with_info = false;
    bool with_id = false;
    std::size_t id_offset = 0;
    std::optional<std::size_t> id_length;  // the whole ID if not given
    std::optional<Byte> head;
    std::optional<Byte> tail;
    bool self_receive = false;
    std::optional<Duration> gap;
    Duration forward_interval{};

    FilterSettings filter;
    SlaveSettings slave;

    /// By key, for the values that were given rather than defaulted.
    std::map<std::string, Origin, std::less<>> origins;

    bool is_given(std::string_view key) const { return origins.contains(key); }
    Origin origin_of(std::string_view key) const;

    Problem problem(std::string_view key, std::string reason, Advice advice = {}) const {
        return {origin_of(key), std::move(reason), std::move(advice)};
    }

    /// Whose behaviour applies: the named device's, or else that of the one that owns the mode.
    const Device& model() const;

    bool passes(Flow flow) const {
        return flows != (flow == Flow::to_can ? Flows::from_can : Flows::to_can);
    }

    /// From bitrate or btr.
    std::optional<std::uint32_t> effective_bitrate() const;

    Conversion conversion(Role role) const;
};

inline Message to_message(const Problem& problem) {
    return Message(problem.reason, problem.advice).at(problem.origin.place);
}

void sort_by_line(Problems& problems);

/// Throws a UsageError with one message for each problem, in the order of their lines.
void throw_if_any(Problems problems);

}  // namespace canfdcom
