// The limits and the registers are those of each controller's Linux driver, and of ESP-IDF.

#include "timing/controller.hpp"

#include <array>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "timing/sja1000.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom {

using enum RegisterField::Holds;

// clang-format off
const Controller controllers::sja1000 = {
    .name = "sja1000", .title = "SJA1000",
    .limits = canfdcom::sja1000::limits,
    .usual_clock = canfdcom::sja1000::usual_clock, .halves_crystal = true, .samples_thrice = true,
    .registers = {{"BTR0", 2, {{sjw, 6, 2}, {brp, 0, 6}}},
                  {"BTR1", 2, {{triple_sample, 7, 1}, {tseg2, 4, 3}, {tseg1, 0, 4}}}}};

const Controller controllers::mcp2515 = {
    .name = "mcp2515", .title = "MCP2515",
    .limits = {.brp = 64, .tseg1 = 16, .tseg2 = 8, .sjw = 4, .least_tseg1 = 3, .least_tseg2 = 2},
    .halves_crystal = true, .samples_thrice = true,
    .registers = {{"CNF1", 2, {{sjw, 6, 2}, {brp, 0, 6}}},
                  {"CNF2", 2, {{own_tseg2, 7, 1}, {triple_sample, 6, 1}, {phase1, 3, 3}, {propagation, 0, 3}}},
                  {"CNF3", 2, {{other, 6, 2}, {tseg2, 0, 3}}}}};

const Controller controllers::can_fd = {
    .name = "", .title = "CAN FD",
    .limits = zlg::nominal_limits, .data_limits = zlg::data_limits,
    .usual_clock = zlg::usual_clock};

namespace {

const Controller bxcan = {
    .name = "bxcan", .title = "bxCAN",
    .limits = {.brp = 1024, .tseg1 = 16, .tseg2 = 8, .sjw = 4},
    .registers = {{"BTR", 8, {{other, 30, 2}, {sjw, 24, 2}, {tseg2, 20, 3}, {tseg1, 16, 4}, {brp, 0, 10}}}}};

const Controller m_can = {
    .name = "m-can", .title = "M_CAN",
    .limits = {.brp = 512, .tseg1 = 256, .tseg2 = 128, .sjw = 128, .least_tseg1 = 2, .least_tseg2 = 2},
    .data_limits = TimingLimits{.brp = 32, .tseg1 = 32, .tseg2 = 16, .sjw = 16},
    .registers = {{"NBTP", 8, {{sjw, 25, 7}, {brp, 16, 9}, {tseg1, 8, 8}, {tseg2, 0, 7}}},
                  {"DBTP", 8, {{compensates_delay, 23, 1}, {brp, 16, 5}, {tseg1, 8, 5}, {tseg2, 4, 4}, {sjw, 0, 4}}, true},
                  {"TDCR", 8, {{delay_offset, 8, 7}, {other, 0, 7}}, true}}};

// Later chips have larger prescalers too. These values work on all.
const Controller twai = {
    .name = "twai", .title = "TWAI",
    .limits = {.brp = 128, .tseg1 = 16, .tseg2 = 8, .sjw = 4, .brp_step = 2},
    .usual_clock = 80'000'000,
    .registers = {{"BRP", 2, {{brp, 0, 16}}}, {"TSEG1", 2, {{tseg1, 0, 8}}},
                  {"TSEG2", 2, {{tseg2, 0, 8}}}, {"SJW", 2, {{sjw, 0, 8}}}},
    .takes_counts = true};
// clang-format on

constexpr std::array named = {&controllers::sja1000, &controllers::mcp2515, &bxcan, &m_can, &twai};

}  // namespace

TimingGoal Controller::usual_goal(std::uint32_t clock, std::uint32_t bitrate,
                                  bool has_data_phase) const {
    const bool is_fd = has_data_phase || registers.empty();
    return {clock, limits, bitrate, is_fd ? zlg::usual_sample_point : advised_sample_point(bitrate),
            data_limits ? std::nullopt : std::optional{1U}};
}

std::span<const std::string_view> controller_names() {
    static const auto names = [] {
        std::array<std::string_view, named.size()> all;
        std::ranges::transform(named, all.begin(), &Controller::name);
        return all;
    }();
    return names;
}

const Controller& parse_controller(std::string_view name) try {
    const std::string word = to_lower(name);
    if (word == "fdcan" || word == "m_can") return m_can;
    return *named[parse_choice(word, controller_names())];
} catch (const UsageError& error) {
    throw UsageError(std::string(error.what()) +
                     "; for other controllers, see can-calc-bit-timing of can-utils");
}

}  // namespace canfdcom
