#include "cli/relay/relay_options.hpp"

#include <limits>

#include "analysis/statistics.hpp"
#include "base/format.hpp"
#include "cli/inputs.hpp"
#include "cli/live_display.hpp"
#include "cli/messages.hpp"
#include "cli/writer_options.hpp"
#include "io/terminal.hpp"

namespace canfdcom {

void declare_relay_options(Command& command, RelayOptions& options) {
    command.argument("PORT", options.port, Command::Presence::required, port_help);
    command.argument("BUS", options.bus.name, Command::Presence::optional, bus_help);
    command.group("Running");
    command.option(
        "--count", "N",
        [&](const std::string& text) {
            options.task.count = parse_integer(text, 1, std::numeric_limits<std::int64_t>::max());
        },
        "Stop after N frames from PORT");
    command.option(
        "--linger", "TIME",
        [&](const std::string& text) { options.task.linger = parse_milliseconds(text); },
        "Stop this long after stdin has ended and all of it was sent");
    command.flag("--realtime", options.bus.realtime,
                 "Send the frames of stdin with the timing of their time stamps");
    declare_log_options(command, options.bus.log);
    command.flag("--echo", options.serial_end.echo,
                 "Remove the echo of transmitted bytes; some RS-485 adapters have one");
    declare_writer_options(command, options.bus.writer);
}

void check_relay_options(const RelayOptions& options) {
    if (options.capture_path == "-")
        throw UsageError("--capture: give a file name, because stdout is used for the frames");
    if (options.bus.name == "-") return check_writer_options(options.bus.writer);
    const auto refuse = [&](bool given, const std::string& flag) {
        if (!given) return;
        const std::string& bus = options.bus.name;
        throw UsageError(
            fmt::format("{}: applies only when the bus is stdin and stdout, not {}{}", flag, bus,
                        file_exists(bus) ? "; to transmit a file's frames, write < " + bus : ""));
    };
    refuse(options.task.linger.has_value(), "--linger");
    refuse(options.bus.realtime, "--realtime");
    refuse(!options.bus.log.channel.empty(), "--channel");
    refuse(options.bus.log.time_unit.has_value(), "--time-unit");
    refuse(options.bus.writer.format != FrameFormat::log, "--to");
}

ExitStatus run_relay(RelayOptions options, bool shows_statistics, const SerialLine& line,
                     const MakeSerialEnd& make_serial_end) {
    std::optional<LiveDisplay> display;
    if (options.bus.writer.format == FrameFormat::live)
        options.watchers.add(*(options.view = &display.emplace().view()));
    Statistics statistics;
    if (shows_statistics) options.watchers.add(statistics);
    Tally tally(say);
    Relay relay(options, line, tally);
    const std::unique_ptr<SerialEnd> serial_end = make_serial_end(relay.context());

    const Task& task = relay.task();
    const auto has_failed = [&] { return serial_end->is_searching() || task.has_failed(tally); };
    const auto sum_up = [&] {
        if (display) display->finish();
        if (const Message shortfall = task.shortfall(); !shortfall.text.empty()) say(shortfall);
        if (shows_statistics) {
            StringOutput table;
            statistics.write(tally.faults(), table);
            write_stderr(table.take());
        }
        const bool is_host = serial_end->written_flow() == Flow::to_can;
        say("from CAN: " + tally.summary(is_host ? Direction::received : Direction::sent));
        say("to CAN: " + tally.summary(is_host ? Direction::sent : Direction::received));
    };
    try {
        relay.run(*serial_end);
        relay.drop_unsent();
    } catch (const OutputClosed&) {
        relay.drop_unsent();
        // A request that failed must not look like success.
        if (!has_failed()) throw;
    } catch (const IoError&) {
        relay.drop_unsent();
        sum_up();
        throw;
    }
    sum_up();
    const bool has_lost = task.needs_every_frame() && tally.lost_any();
    return has_failed() || has_lost ? ExitStatus::incomplete : ExitStatus::done;
}

}  // namespace canfdcom
