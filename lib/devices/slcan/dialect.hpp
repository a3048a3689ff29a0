#pragma once

#include <optional>
#include <string>
#include <vector>

#include "settings/settings.hpp"

namespace canfdcom::slcan {

/// All the digits that follow Y on any firmware.
inline constexpr std::string_view all_data_rates = "0123458";

/// The rate that Y sets with this digit.
constexpr std::uint32_t data_rate_of(char digit) {
    return digit == '0' ? 500'000 : (digit - '0') * 1'000'000U;
}

/// What the commands mean to one firmware. The same letter sets different rates on different ones.
struct Dialect {
    struct Rate {
        char code;  // that follows S
        std::uint32_t bitrate;
    };

    std::string_view name = "SLCAN adapter";
    std::vector<Rate> rates{};
    bool takes_btr = false;
    std::string_view data_rates{};  // the digits that follow Y
    bool has_fd = true;
    bool answers = true;  // each command, with CR or BEL
    bool answers_close = true;
    bool silences_by_mode = false;  // by M1 before O, and not by L
    bool stays_silent = false;
    std::optional<std::uint32_t> first_bitrate{};  // after power-up
    bool forgets_rates = false;                    // when it is closed
    bool fills_remote_frames = false;              // and refuses one without the filler
    bool ignores_baud = false;                     // it is a USB device
    bool is_known = true;

    /// Empty if no command sets the rate.
    std::string command_for(std::uint32_t bitrate) const;

    /// `10k, 20k and 50k`
    std::string list_rates() const;
};

/// From the reply to V, which may be empty.
Dialect dialect_of(std::string_view version);

/// For an adapter that has not said what it is.
Dialect usual_dialect();

/// Adds two digits for each byte of its length to the line of a remote frame.
void fill_remote_frame(Bytes& record);

bool is_version(std::string_view line);

/// Whether any dialect can be set to this rate.
bool is_possible(std::uint32_t bitrate);

/// Whether usual_dialect() would set another rate, or none, on some adapters.
bool depends_on_dialect(const Settings& settings);

}  // namespace canfdcom::slcan
