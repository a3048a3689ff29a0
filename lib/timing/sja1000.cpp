#include "timing/sja1000.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "timing/registers.hpp"

namespace canfdcom::sja1000 {
namespace {

std::optional<std::uint32_t> parse_digits(std::string_view text, std::size_t least,
                                          std::size_t most) {
    const std::size_t digits = text.size() - (starts_with_any_case(text, "0x") ? 2 : 0);
    return digits >= least && digits <= most ? parse_hex_number(text) : std::nullopt;
}

}  // namespace

Btr to_btr(const BitTiming& timing) {
    const RegisterValues values = to_registers(controllers::sja1000, {timing});
    return static_cast<Btr>(values[0] << 8 | values[1]);
}

BitTiming from_btr(Btr btr, std::uint32_t clock) {
    return from_registers(controllers::sja1000, {btr / 256U, btr % 256U}, clock).nominal;
}

std::string format_btr(Btr btr) {
    return fmt::format("{:02X} {:02X}", btr >> 8, btr & 0xFF);
}

Btr parse_btr(std::string_view text) {
    const std::string_view pair = trim(text);
    const std::size_t cut = pair.find(pair.contains(',') ? ',' : ' ');
    if (cut == std::string_view::npos) {
        // As C prints it, the number has no leading zero. Two digits could be one register alone.
        const std::size_t fewest = starts_with_any_case(pair, "0x") ? 3 : 4;
        if (const auto both = parse_digits(pair, fewest, 4)) return static_cast<Btr>(*both);
    } else {
        const auto btr0 = parse_digits(trim(pair.substr(0, cut)), 1, 2);
        const auto btr1 = parse_digits(trim(pair.substr(cut + 1)), 1, 2);
        if (btr0 && btr1) return static_cast<Btr>(*btr0 << 8 | *btr1);
    }
    throw UsageError(fmt::format(
        "{} is not BTR0 and BTR1 in hex; write 031C, \"03 1C\" or 0x03,0x1C", cite(text)));
}

std::optional<Btr> best_btr(std::uint32_t bitrate) {
    const std::vector<BitTiming> timings = find_timings(usual_goal(bitrate));
    if (timings.empty()) return std::nullopt;
    return to_btr(timings.front());
}

}  // namespace canfdcom::sja1000
