#pragma once

#include "codec/modes/head_tail_packet.hpp"
#include "provision/reports.hpp"

// The 60 bytes that hold all of a module's settings. Only some of them are documented.

namespace canfdcom::csm300 {

using Block = std::array<Byte, head_tail::block_size>;

/// Code 1 comes first. Only the CSM330A has the last three.
inline constexpr std::array<std::uint32_t, 19> bauds = {
    115'200, 57'600,  38'400,  19'200,  14'400,  9'600,   4'800,     2'400,     1'200,    600,
    300,     128'000, 230'400, 256'000, 460'800, 921'600, 1'000'000, 1'500'000, 2'000'000};

/// Code 1 comes first.
inline constexpr std::array<std::uint32_t, 15> bitrates = {
    5'000,   10'000,  20'000,  40'000,  50'000,  80'000,  100'000,  125'000,
    200'000, 250'000, 400'000, 500'000, 666'000, 800'000, 1'000'000};

/// One documented byte.
struct Field {
    std::string_view key;
    std::size_t offset;

    Byte (*code)(const Settings&);

    /// As the key's flag takes it; empty for a code that is not documented.
    std::string (*meaning)(Byte code);
};

extern const std::array<Field, 6> fields;

/// Sets the fields that the profile gives, and leaves every other byte as it is.
Block changed_by(const Settings& profile, Block block);

Facts facts_in(const Block& block);

}  // namespace canfdcom::csm300
