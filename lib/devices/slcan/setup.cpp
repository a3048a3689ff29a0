#include "devices/slcan/setup.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"
#include "timing/sja1000.hpp"

namespace canfdcom::slcan {
namespace {

std::string bitrate_command(const Settings& settings) {
    std::optional<sja1000::Btr> btr = settings.btr;
    if (settings.bitrate) {
        const auto* const listed = std::ranges::find(bitrates, *settings.bitrate);
        if (listed != bitrates.end()) return fmt::format("S{}\r", listed - bitrates.begin());
        btr = sja1000::can232_btr(*settings.bitrate);
        if (!btr) {
            throw UsageError(fmt::format("{}: no SLCAN command sets {}",
                                         settings.origin_of("bitrate").place,
                                         format_rate(*settings.bitrate)));
        }
    }
    return btr ? fmt::format("s{:04X}\r", *btr) : "";
}

std::string data_bitrate_command(const Settings& settings) {
    if (!settings.data_bitrate) return "";
    if (settings.data_bitrate == 2'000'000U) return "Y2\r";
    if (settings.data_bitrate == 5'000'000U) return "Y5\r";
    throw UsageError(settings.origin_of("data-bitrate").place + ": SLCAN sets only 2M or 5M");
}

}  // namespace

std::string opening_commands(const Settings& settings) {
    return "C\r" + bitrate_command(settings) + data_bitrate_command(settings) +
           (settings.listen_only ? "L\r" : "O\r");
}

}  // namespace canfdcom::slcan
