#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/serial_line.hpp"
#include "codec/mode.hpp"
#include "timing/controller.hpp"

namespace canfdcom {

class Link;
struct FilterSettings;
struct Problem;
struct Settings;
using Problems = std::vector<Problem>;

/// The rates that a device takes: those listed or, with no list, all in a range.
struct Rates {
    std::span<const std::uint32_t> listed{};
    std::uint32_t least = 0;
    std::uint32_t most = 0;

    bool allows(std::uint32_t rate) const;
};

inline constexpr Rates classic_bitrates = {.least = 5'000, .most = 1'000'000};

/// What is published of the way to configure a device.
enum class Access { vendor_program, write_only, read_and_write };

/// One line of a default profile. An example is commented out, and an empty value is left out.
struct ProfileEntry {
    enum class Whose { factory, ours, example };

    std::string_view key;
    std::string_view value{};
    Whose whose = Whose::ours;
    std::string_view help{};
};

/// The facts and limits of one kind of converter. Shared code asks it, and never compares its name.
/// It fills in only what sets it apart: a null function means the usual behaviour.
struct Device {
    std::string_view name{};
    std::string_view product{};               // several have commas between them
    std::vector<std::string_view> aliases{};  // that --device takes too, as it does each product
    std::string_view noun = "device";         // what messages call one unit
    bool is_listed = true;  // false for a mode of many devices, which sets no limits

    Dialect dialect{};
    Modes modes{};
    const Mode* implied_mode = nullptr;
    Modes own_modes{};  // in which it is assumed if no device is named

    /// The profile keys that it has beyond those of every device.
    std::vector<std::string_view> keys{};
    std::vector<std::string_view> undocumented_keys{};  // it has them, but we cannot write them
    bool has_frame_type = true;  // whether it is set to standard or to extended frames
    std::vector<ProfileEntry> profile_entries{};  // where they differ from the usual ones

    Rates bauds{};
    std::vector<std::string_view> formats = {"8N1"};
    std::vector<std::string_view> lines{};  // such as rs232
    std::optional<std::uint32_t> factory_baud{};
    bool can_set_baud = true;  // if not, a profile's baud only says where it listens

    Rates bitrates{};
    Rates data_bitrates{};
    std::optional<std::uint32_t> factory_bitrate{};
    bool factory_single_shot = false;
    const Controller* controller = nullptr;  // if its owner can set the timing
    const TimingTables* timing_tables = nullptr;

    // Zero where the manual states no limit.
    std::size_t longest_serial_frame = 0;
    unsigned most_frames_per_second = 0;

    std::optional<Duration> usual_gap{};  // by default two characters
    bool gap_ends_records = false;        // even those that state their length
    std::optional<Flow> paced_flow{};     // whose frames the forward interval spaces out

    std::size_t most_listed_ids = 0;
    bool lists_ranges = false;
    std::string_view cure_for_empty_list = "leave the key out to pass all";

    /// Whether its filter lets a frame in from CAN.
    bool (*accepts)(const FilterSettings&, const Frame&) = nullptr;

    /// Adds what it cannot do, beyond the limits above.
    void (*check_limits)(const Settings&, Problems& faults) = nullptr;

    /// Adds the settings that it takes, but that lose frames or do nothing.
    void (*find_traps)(const Settings&, Problems& warnings) = nullptr;

    Access access = Access::vendor_program;
    std::string_view way_into_configuration{};  // for a person, in a few words
    std::string_view command_set{};             // in TOML, if that is how it is configured

    bool has_key(std::string_view key) const;
    bool has_mode(const Mode& mode) const;
};

/// The devices that a tool knows. Those that are not listed come last.
using DeviceTable = std::span<const Device>;

DeviceTable listed(DeviceTable devices);

/// By its name, a product or an alias, ignoring case and punctuation. Throws UsageError.
const Device& find_device(DeviceTable devices, std::string_view name);

/// The names of the listed devices for which `holds` is true.
std::vector<std::string> names_of(DeviceTable devices,
                                  const std::function<bool(const Device&)>& holds = always(true));

}  // namespace canfdcom
