#include "devices/can232/timing.hpp"

#include <algorithm>
#include <array>

namespace canfdcom::can232 {
namespace {

using namespace sja1000;

struct Preset {
    std::uint32_t bitrate;
    std::optional<Btr> btr{};  // only where the manual departs from CiA's advice
};

constexpr std::array<Preset, 15> presets = {{
    {5'000, 0xBFFF},
    {10'000},
    {20'000},
    {40'000, 0x87FF},
    {50'000},
    {80'000, 0x83FF},
    {100'000},
    {125'000},
    {200'000, 0x81FA},
    {250'000},
    {400'000, 0x80FA},
    {500'000},
    {666'000, 0x80B6},
    {800'000},
    {1'000'000},
}};

std::vector<std::uint32_t> preset_bitrates() {
    std::vector<std::uint32_t> rates(presets.size());
    std::ranges::transform(presets, rates.begin(), &Preset::bitrate);
    return rates;
}

std::optional<unsigned> bus_length(std::uint32_t bitrate) {
    struct Guide {
        std::uint32_t bitrate;
        unsigned metres;
    };
    static constexpr std::array<Guide, 9> guides = {{
        {1'000'000, 40},
        {500'000, 130},
        {250'000, 270},
        {125'000, 530},
        {100'000, 620},
        {50'000, 1300},
        {20'000, 3300},
        {10'000, 6700},
        {5'000, 10'000},
    }};
    for (const Guide& guide : guides) {
        if (guide.bitrate == bitrate) return guide.metres;
    }
    return std::nullopt;
}

}  // namespace

const TimingTables timing_tables = {preset_bitrates, preset, bus_length};

std::optional<Btr> preset(std::uint32_t bitrate) {
    for (const Preset& row : presets) {
        // The row called 666k makes 666.667k, and answers to both.
        const bool made = row.btr && from_btr(*row.btr).rounded_bitrate() == bitrate;
        if (row.bitrate == bitrate || made) return row.btr ? row.btr : best_btr(bitrate);
    }
    return std::nullopt;
}

std::optional<Btr> btr_for(std::uint32_t bitrate) {
    const std::optional<Btr> listed = preset(bitrate);
    return listed ? listed : best_btr(bitrate);
}

}  // namespace canfdcom::can232
