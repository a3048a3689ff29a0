#include "cli/relay_options.hpp"

#include <limits>

#include "base/format.hpp"
#include "cli/inputs.hpp"
#include "cli/live_display.hpp"
#include "cli/messages.hpp"
#include "cli/writer_options.hpp"
#include "io/terminal.hpp"

namespace canfdcom {
namespace {

/// Noise on the line does not undo a reply, nor a frame that has left.
bool has_lost(const ErrandOptions& errand, const Tally& tally) {
    if (errand.only_sends()) return tally.left_out(Way::to_port) > 0;
    if (errand.expect.empty()) return tally.lost_any();
    // A frame that matches is no reply if no request has left.
    return !errand.send.empty() && !errand.every &&
           tally.left_out(Way::to_port) >= errand.send.size();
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
        if (!given) return;
        const std::string& bus = options.bus.name;
        throw UsageError(
            fmt::format("{}: applies only when the bus is stdin and stdout, not {}{}", flag, bus,
                        file_exists(bus) ? "; to transmit a file's frames, write < " + bus : ""));
    };
    refuse(options.linger.has_value(), "--linger");
    refuse(options.bus.realtime, "--realtime");
    refuse(!options.bus.channel.empty(), "--channel");
    refuse(options.bus.writer.format != FrameFormat::log, "--to");
}

ExitStatus run_relay(RelayOptions options, const SerialLine& line,
                     const MakeStation& make_station) {
    std::optional<LiveDisplay> display;
    if (options.bus.writer.format == FrameFormat::live) options.view = &display.emplace().view();
    Tally tally(say);
    Relay relay(options, line, tally);
    const std::unique_ptr<Station> station = make_station(relay.surroundings());

    const auto fell_short = [&] {
        return station->is_searching() || !relay.errand().shortfall().empty();
    };
    const auto sum_up = [&] {
        if (display) display->finish();
        relay.drop_unsent();
        if (const std::string shortfall = relay.errand().shortfall(); !shortfall.empty())
            say(shortfall);
        if (options.statistics != nullptr) {
            StringOutput table;
            options.statistics->write(tally.faults(), table);
            write_stderr(table.take());
        }
        const bool is_host = station->written_flow() == Flow::to_can;
        say("from CAN: " + tally.summary(is_host ? Way::to_bus : Way::to_port));
        say("to CAN: " + tally.summary(is_host ? Way::to_port : Way::to_bus));
    };
    try {
        relay.run(*station);
    } catch (const OutputClosed&) {
        // A request that failed must not look like success.
        const bool has_failed = !options.errand.send.empty() && tally.left_out(Way::to_port) > 0;
        if (!has_failed && !fell_short()) throw;
    } catch (const IoError&) {
        sum_up();
        throw;
    }
    sum_up();
    return fell_short() || has_lost(options.errand, tally) ? ExitStatus::incomplete
                                                           : ExitStatus::done;
}

}  // namespace canfdcom
