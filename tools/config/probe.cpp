#include "provision/probe.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "devices/table.hpp"
#include "io/file.hpp"
#include "io/port_link.hpp"

namespace canfdcom::config {
namespace {

constexpr std::string_view advice_for_silence =
    "A converter sends bytes only while it receives CAN frames. Check its power, the cable, its "
    "CAN bit rate, and that the bus has traffic.\n"
    "For a bus with few frames, give a longer --wait.\n"
    "An SLCAN adapter or a Modbus device is silent until it is asked. Try canfdcom-bridge with "
    "--mode slcan, or canfdcom-config read.";

constexpr std::string_view advice_for_noise =
    "The converter may be in a transparent mode, which cannot be detected. It may also use "
    "parity or an unusual baud rate.\n"
    "Check that the signal levels match (RS-232, RS-485 or TTL), and that A and B are not "
    "swapped.\n"
    "For a bus with few frames, give a longer --wait.";

std::string list_bauds(const std::vector<std::uint32_t>& bauds) {
    std::vector<std::string> names;
    names.reserve(bauds.size());
    for (const std::uint32_t baud : bauds) names.push_back(std::to_string(baud));
    return list_of(names, "and");
}

ExitStatus report_failure(const std::string& port, bool has_bytes, std::string_view where) {
    say(has_bytes
            ? fmt::format("{}: the line is unreadable: bytes arrived{}, but no mode fits them",
                          port, where)
            : fmt::format("{}: the line was silent", port));
    for (const std::string_view line :
         split(has_bytes ? advice_for_noise : advice_for_silence, '\n'))
        say(line);
    return ExitStatus::incomplete;
}

ExitStatus report_records(const std::string& port, const probe::Observation& observation) {
    const std::optional<std::uint32_t> baud = observation.baud;
    say({fmt::format("{}: the bytes{} are regular records, but they fit no mode", port,
                     baud ? fmt::format(" at {} baud", *baud) : ""),
         {"record-and-learn", baud ? fmt::format("--baud {} ", *baud) : ""}});
    return ExitStatus::incomplete;
}

ExitStatus report(const std::string& port, const probe::Observation& observation) {
    say(fmt::format("{}: read {}{}", port, count_of(observation.modes.records, "record"),
                    observation.baud ? fmt::format(" at {} baud", *observation.baud) : ""));
    if (observation.is_damaged()) {
        warn(fmt::format("{} of {} were damaged; check the cable and the parity",
                         observation.damaged_bytes, count_of(observation.bytes, "byte")));
    } else if (!observation.is_clean()) {
        warn("the bytes are unusual for this mode; check that the frames make sense");
    }
    const bool is_certain = observation.possible_modes().size() == 1;
    if (!is_certain) say("several modes fit, so choose one in the profile");
    print(probe::profile_of(observation));
    return is_certain ? ExitStatus::done : ExitStatus::incomplete;
}

}  // namespace

ExitStatus run_probe(const Options& options) {
    const Duration wait = options.duration.value_or(1500ms);
    PortLink link(options.port, SerialLine{});
    const PortAddress::Kind kind = parse_port_address(options.port).kind;
    if (kind == PortAddress::Kind::tcp || kind == PortAddress::Kind::listen) {
        const probe::Observation observation = probe::listen(link, wait);
        if (observation.has_records) return report_records(link.name(), observation);
        return observation.fits() ? report(link.name(), observation)
                                  : report_failure(link.name(), observation.bytes > 0, "");
    }
    const probe::Outcome outcome =
        probe::search(link, probe::bauds_to_try(device_table()), wait, [&](std::uint32_t baud) {
            show_status(fmt::format("{}: listening at {} baud", link.name(), baud));
        });
    if (outcome.best) return report(link.name(), *outcome.best);
    if (outcome.regular) return report_records(link.name(), *outcome.regular);
    if (!outcome.refused.empty())
        warn(fmt::format("{}: cannot be set to {} baud", link.name(), list_bauds(outcome.refused)));
    const std::size_t count = outcome.unreadable.size();
    return report_failure(link.name(), count > 0,
                          count > 3 ? fmt::format(" at {} baud rates", count)
                                    : fmt::format(" at {} baud", list_bauds(outcome.unreadable)));
}

}  // namespace canfdcom::config
