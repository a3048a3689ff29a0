#include "analysis/history/comparison.hpp"

#include <map>
#include <tuple>

#include "analysis/history/silences.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

using Differences = std::vector<std::string>;

struct Side {
    const IdHistory* id = nullptr;
    Silences silences{};
};

std::string list_lengths(std::uint16_t dlcs) {
    std::vector<std::string> lengths;
    for (std::size_t dlc = 0; dlc < length_of_dlc.size(); ++dlc) {
        if ((dlcs >> dlc & 1) != 0) lengths.push_back(std::to_string(length_of_dlc[dlc]));
    }
    return lengths.empty() ? "remote" : list_of(lengths);
}

void compare_timing(const Silences& good, const Silences& other, const BusHistory& history,
                    Differences& differences) {
    const Duration change = std::chrono::abs(other.period - good.period);
    if (good.is_steady && other.period > 0s && change > good.period / (other.is_steady ? 8 : 2)) {
        differences.push_back(fmt::format("period {}, was {}", format_length(other.period),
                                          format_length(good.period)));
    }
    if (other.any() && !good.any()) {
        const Absence first =
            other.ended.empty() ? other.lasting.value_or(Absence{}) : other.ended[0];
        differences.push_back(fmt::format("silent from {} for {}",
                                          format_clock(history.time_at(first.start)),
                                          format_length(first.length)));
    }
}

void compare_data(const IdHistory& good, const IdHistory& other, Differences& differences) {
    if ((other.dlcs & ~good.dlcs) != 0 || (other.dlcs == 0) != (good.dlcs == 0)) {
        differences.push_back(
            fmt::format("length {}, was {}", list_lengths(other.dlcs), list_lengths(good.dlcs)));
    }
    for (std::size_t i = 0; i < std::min(good.frame.length, other.frame.length); ++i) {
        const Byte was = good.frame.data[i];
        if (good.changed_bits[i] != 0) continue;
        if (other.changed_bits[i] != 0) {
            const unsigned bits = other.changed_bits[i] | (other.frame.data[i] ^ was);
            differences.push_back(
                fmt::format("byte {} varies in bits {:02X}, was {:02X}", i, bits, was));
        } else if (other.frame.data[i] != was) {
            differences.push_back(
                fmt::format("byte {} is {:02X}, was {:02X}", i, other.frame.data[i], was));
        }
    }
}

}  // namespace

std::size_t write_differences(const BusHistory& good, const BusHistory& other, Output& output) {
    // Two programs may well have two names for one bus.
    const bool has_buses = good.buses().size() > 1 || other.buses().size() > 1;
    std::map<std::tuple<std::string_view, bool, std::uint32_t>, std::array<Side, 2>> ids;
    for (const BusHistory* history : {&good, &other}) {
        const std::vector<Absence> gaps = history->rhythm().judge(false).absences;
        for (const IdHistory* id : history->ids()) {
            const std::string_view bus =
                has_buses ? std::string_view{history->buses()[id->bus]} : "";
            ids[{bus, id->frame.extended, id->frame.id}][history == &good ? 0 : 1] = {
                id, find_silences(*id, *history, gaps)};
        }
    }
    std::size_t count = 0;
    for (const auto& [key, sides] : ids) {
        const auto& [before, now] = sides;
        Differences differences;
        if (now.id == nullptr) {
            differences.push_back(
                fmt::format("missing; the good log has {}", count_of(before.id->count, "frame")));
        } else if (before.id == nullptr) {
            differences.push_back(fmt::format("new, with {}", count_of(now.id->count, "frame")));
        } else {
            compare_timing(before.silences, now.silences, other, differences);
            compare_data(*before.id, *now.id, differences);
        }
        if (differences.empty()) continue;
        std::string line = fmt::format(
            "{:<8}  ", now.id != nullptr ? name_of(*now.id, other) : name_of(*before.id, good));
        for (const std::string& difference : differences)
            line += difference + (&difference == &differences.back() ? "\n" : "; ");
        output.write(line);
        ++count;
    }
    return count;
}

}  // namespace canfdcom
