#include "devices/slcan/dialect.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "codec/modes/slcan_line.hpp"
#include "devices/can232/timing.hpp"
#include "relay/slcan_adapter.hpp"
#include "relay/timing.hpp"

namespace canfdcom::slcan {
namespace {

using Rates = std::vector<Dialect::Rate>;

/// All firmware agrees on S0 to S8, except S7. Returns those rates and `more`.
Rates common_rates_and(Rates more) {
    for (std::size_t i = 0; i < bitrates.size(); ++i) {
        if (i != 7) more.push_back({static_cast<char>('0' + i), bitrates[i]});
    }
    std::ranges::sort(more, {}, &Dialect::Rate::bitrate);
    return more;
}

/// The numbers of `WeAct Studio V1.0.0.6_abc`.
std::vector<unsigned> release_of(std::string_view version) {
    std::vector<unsigned> numbers = {0};
    for (const char c :
         version.substr(std::min(version.find_first_of("0123456789"), version.size()))) {
        if (c == '.') {
            numbers.push_back(0);
        } else if (is_digit(c)) {
            numbers.back() = 10 * numbers.back() + (c - '0');
        } else {
            break;
        }
    }
    return numbers;
}

Rates weact_rates(std::uint32_t seventh) {
    return common_rates_and(
        {{'7', seventh}, {'9', 83'333}, {'A', 75'000}, {'B', 62'500}, {'C', 33'333}, {'D', 5'000}});
}

Dialect weact(std::string_view version) {
    const std::vector<unsigned> release = release_of(version);
    return {.name = "WeAct adapter",
            .rates = weact_rates(release < std::vector{1U, 0U, 0U, 3U} ? 750'000 : 800'000),
            .data_rates = "12345",
            .silences_by_mode = true,
            .stays_silent = true,
            .first_bitrate = 125'000,
            .fills_remote_frames = release < std::vector{1U, 0U, 0U, 6U},
            .ignores_baud = true};
}

/// Only its newer builds answer commands.
Dialect elmue() {
    return {.name = "CANable 2.5",
            .rates = weact_rates(800'000),
            .data_rates = "012458",
            .answers = false,
            .answers_close = false,
            .silences_by_mode = true,
            .stays_silent = true,
            .forgets_rates = true,
            .ignores_baud = true};
}

/// Both leave silent mode when they open. On the CANable 2, a firmware bug makes S7 set 1.43M.
Dialect canable(bool is_second) {
    return {.name = is_second ? "CANable 2" : "CANable",
            .rates = common_rates_and(
                {is_second ? Dialect::Rate{'9', 83'333} : Dialect::Rate{'7', 750'000}}),
            .data_rates = is_second ? "25" : "",
            .has_fd = is_second,
            .answers = false,
            .silences_by_mode = true,
            .first_bitrate = 125'000,
            .ignores_baud = true};
}

}  // namespace

std::string Dialect::command_for(std::uint32_t bitrate) const {
    for (const Rate& rate : rates) {
        if (is_same_rate(rate.bitrate, bitrate)) return {'S', rate.code};
    }
    const auto btr = takes_btr ? can232::btr_for(bitrate) : std::nullopt;
    return btr ? fmt::format("s{:04X}", *btr) : "";
}

std::string Dialect::list_rates() const {
    std::vector<std::string> names;
    for (const Rate& rate : rates) names.push_back(format_rate(rate.bitrate));
    return list_of(names, "and");
}

Dialect usual_dialect() {
    return {.rates = common_rates_and({{'7', 800'000}}),
            .takes_btr = true,
            .data_rates = "25",
            .answers = false,
            .is_known = false};
}

Dialect dialect_of(std::string_view version) {
    switch (maker_in(version)) {
        case Maker::weact: return weact(version);
        case Maker::canable: return canable(false);
        case Maker::canable2: return canable(true);
        case Maker::elmue: return elmue();
        case Maker::other: break;
    }
    Dialect lawicel = usual_dialect();
    lawicel.answers = true;
    lawicel.is_known = is_version(version);
    // A common Arduino clone says this too, and its S7 is 500k. It refuses registers.
    if (version == "V1013") lawicel.rates = common_rates_and({});
    return lawicel;
}

void fill_remote_frame(Bytes& record) {
    const std::string_view line = as_text(record).substr(0, record.size() - 1);
    Frame frame;
    if (read_frame(line, frame) || !frame.remote || trailer_of(line, frame) != Trailer::none)
        return;
    record.insert(record.end() - 1, 2 * std::size_t{frame.length}, '0');
}

bool is_version(std::string_view line) {
    return line.size() > 1 && meaning_of_command(line) == "version";
}

bool is_possible(std::uint32_t bitrate) {
    return std::ranges::any_of(std::array{"V1013", "WeAct 1"}, [&](const char* version) {
        return !dialect_of(version).command_for(bitrate).empty();
    });
}

bool depends_on_dialect(const Settings& settings) {
    if (!settings.bitrate) return settings.btr.has_value();
    const std::string command = usual_dialect().command_for(*settings.bitrate);
    return command == "S7" || command.starts_with('s');
}

}  // namespace canfdcom::slcan
