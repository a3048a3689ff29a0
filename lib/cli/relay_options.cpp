#include "cli/relay_options.hpp"

#include <limits>

#include "cli/inputs.hpp"
#include "cli/messages.hpp"
#include "cli/writer_options.hpp"
#include "io/terminal.hpp"

namespace canfdcom {
namespace {

ExitStatus verdict_on(const Relay& relay, const Station& station, const Tally& tally) {
    const ErrandOptions& errand = relay.options().errand;
    bool is_done = !tally.lost_any();
    // Noise on the line does not undo a reply, nor a frame that has left.
    if (!errand.expect.empty()) is_done = true;
    if (errand.only_sends()) is_done = tally.left_out(Way::to_port) == 0;
    const bool fell_short = station.is_searching() || !relay.errand().shortfall().empty();
    return is_done && !fell_short ? ExitStatus::done : ExitStatus::incomplete;
}

}  // namespace

void declare_relay_options(Command& command, RelayOptions& options) {
    command.argument("PORT", options.port, Command::Presence::required, port_help);
    command.argument("BUS", options.bus.name, Command::Presence::optional, bus_help);
    command.group("Running");
    command.option(
        "--count", "N",
        [&](const std::string& text) {
            options.errand.count = parse_integer(text, 1, std::numeric_limits<std::int64_t>::max());
        },
        "Stop after N frames from PORT");
    command.option(
        "--linger", "TIME",
        [&](const std::string& text) { options.linger = parse_milliseconds(text); },
        "Stop this long after stdin has ended and all of it was sent");
    command.flag("--realtime", options.bus.realtime, "Keep the spacing of stdin's time stamps");
    declare_channel(command, options.bus.channel);
    command.flag("--echo", options.station.echo,
                 "The line returns what is written, as some RS-485 adapters do");
    declare_writer_options(command, options.bus.writer);
}

void check_relay_options(const RelayOptions& options) {
    if (options.capture_path == "-")
        throw UsageError("--capture: give a file; stdout has the frames");
    if (options.bus.name == "-") return check_writer_options(options.bus.writer);
    const auto refuse = [&](bool given, const std::string& flag) {
        if (given) throw UsageError(flag + ": applies only to the bus -, not " + options.bus.name);
    };
    refuse(options.linger.has_value(), "--linger");
    refuse(options.bus.realtime, "--realtime");
    refuse(!options.bus.channel.empty(), "--channel");
    refuse(options.bus.writer.format != FrameFormat::log, "--to");
}

ExitStatus run_relay(Relay& relay, Station& station, Flow to_bus) {
    const Tally& tally = relay.surroundings().tally;
    const auto print_counters = [&] {
        relay.drop_unsent();
        if (const Statistics* statistics = relay.options().statistics) {
            StringOutput table;
            statistics->write(tally.faults(), table);
            write_stderr(table.take());
        }
        const bool is_host = to_bus == Flow::from_can;
        say("from CAN: " + tally.summary(is_host ? Way::to_bus : Way::to_port));
        say("to CAN: " + tally.summary(is_host ? Way::to_port : Way::to_bus));
    };
    try {
        relay.run(station);
    } catch (const OutputClosed&) {
        if (relay.errand().shortfall().empty() || relay.options().errand.expect.empty()) throw;
    } catch (const IoError&) {
        print_counters();
        throw;
    }
    if (const std::string shortfall = relay.errand().shortfall(); !shortfall.empty())
        say(shortfall);
    print_counters();
    return verdict_on(relay, station, tally);
}

}  // namespace canfdcom
