#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string_view>

#include "can/frame.hpp"

namespace canfdcom {

struct Mode;
struct SlaveSettings;

/// Which way bytes travel on the serial wire: from the converter to the host, or towards it.
enum class Flow { from_can, to_can };
inline constexpr std::array<std::string_view, 2> flow_names = {"from-can", "to-can"};

/// The bytes of a whole ID, in modes that give a standard one fewer. It does not branch.
constexpr std::size_t id_size(bool extended) {
    return 2 + 2 * static_cast<std::size_t>(extended);
}

/// Vendors read the same modes in slightly different ways.
struct Dialect {
    /// What bits 5 and 4 of the info byte say.
    enum class InfoBits : Byte { fd_and_brs, self_receive, nothing };

    InfoBits info_bits = InfoBits::fd_and_brs;
    bool ignores_top_id_bits = false;  // the three of a fixed record that no ID needs
    bool short_id_is_high = false;     // a field shorter than the ID holds its high bytes
    Byte extended_type = 0x08;         // the type byte of an extended frame in head-tail

    constexpr bool has_fd() const { return info_bits == InfoBits::fd_and_brs; }
    constexpr bool has_self_receive() const { return info_bits == InfoBits::self_receive; }
};

/// Who runs the codec, which decides how it treats doubtful input.
enum class Role {
    analyst,    // encode and decode: recover all that can be, and say what is doubtful
    host,       // the bridge: the same, but pass on nothing doubtful, since it reaches a bus
    converter,  // the emulator: do as the box does, which neither realigns nor refuses
};

/// All that a codec needs to know.
struct Conversion {
    const Mode* mode = nullptr;  // null until it has been detected
    Dialect dialect{};
    Role role = Role::analyst;

    // The frames that the converter makes where the serial bytes do not say.
    std::uint32_t id = 0;
    bool extended = false;
    bool fd = false;
    bool brs = false;

    bool with_info = false;
    bool with_id = false;
    std::size_t id_offset = 0;
    std::size_t id_length = 2;

    // The bytes around each record of head-tail. The owner chooses them, so they have no default.
    std::optional<Byte> head{};
    std::optional<Byte> tail{};

    /// Each frame towards CAN asks the converter to return it to the host too.
    bool self_receive = false;

    /// Which registers stand for which frames, where the converter is a Modbus server.
    std::shared_ptr<const SlaveSettings> registers{};

    /// Bounds transparent-id and the Modbus modes. Without a device it only bounds our memory.
    std::size_t longest_serial_frame = 65536;

    Frame configured_frame() const {
        return {.id = id, .extended = extended, .fd = fd, .brs = brs};
    }
};

}  // namespace canfdcom
