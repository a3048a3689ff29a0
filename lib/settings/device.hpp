#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/serial_line.hpp"
#include "codec/conversion.hpp"

namespace canfdcom {

/// The rates that a device takes: those listed or, with no list, all in a range.
struct Rates {
    std::span<const std::uint32_t> listed{};
    std::uint32_t least = 0;
    std::uint32_t most = 0;

    bool allows(std::uint32_t rate) const;
};

/// What is published of the way to configure a device.
enum class Access { vendor_program, write_only, read_and_write };

/// One kind of converter, as its manual describes it.
struct Device {
    std::string_view name;
    std::string_view product;
    Dialect dialect{};
    std::vector<Mode> modes;
    std::optional<Mode> implied_mode{};

    /// The profile keys that it has beyond those of every device.
    std::vector<std::string_view> keys;

    Rates bauds;
    std::vector<std::string_view> formats;  // such as 8N1
    std::optional<std::uint32_t> factory_baud{};

    Rates bitrates;
    std::optional<std::uint32_t> factory_bitrate{};
    bool factory_single_shot = false;

    // Zero where the manual states no limit.
    std::size_t longest_serial_frame = 0;
    unsigned most_frames_per_second = 0;

    std::size_t most_listed_ids = 0;
    bool lists_ranges = false;

    /// The flow whose frames the forward interval spaces out.
    std::optional<Flow> paced_flow{};

    Access access = Access::vendor_program;

    bool has_key(std::string_view key) const;
    bool has_mode(Mode mode) const;
};

std::span<const Device> all_devices();

/// Throws UsageError.
const Device& find_device(std::string_view name);

}  // namespace canfdcom
