#include "cli/relay/relay_options.hpp"

#include <algorithm>
#include <limits>

#include "analysis/statistics.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/inputs.hpp"
#include "cli/live_display.hpp"
#include "cli/messages.hpp"
#include "cli/writer_options.hpp"
#include "io/file.hpp"
#include "io/terminal.hpp"
#include "signals/signal_reader.hpp"

namespace canfdcom {
namespace {

std::vector<BusAddress> buses_of(const RelayArguments& options) {
    std::vector<BusAddress> buses;
    const auto has = [&](const std::string& name) {
        return std::ranges::contains(buses, name, &BusAddress::text);
    };
    const auto add = [&](const std::string& name, bool only_watches) {
        // An interface that was there twice would pass its frames round for ever.
        if (has(name) && !name.ends_with("/0") && !name.ends_with(":0"))
            throw UsageError(fmt::format("{}: this bus is given twice", cite(name)));
        buses.emplace_back(parse_bus_address(name)).only_watches = only_watches;
    };
    for (const std::string& name : options.bus_names) add(name, false);
    for (const std::string& name : options.watched_names) add(name, true);
    if (buses.empty() || (options.has_format() && !has("-"))) add("-", false);
    return buses;
}

/// A live run may begin in the middle of a transfer, so a broken one does not change its status.
TransferCheck::OnFault warner_of_transfers() {
    return [count = std::uint64_t{0}](FaultKind, const std::string& reason, std::uint64_t) mutable {
        if (count < Tally::most_messages_of_a_kind) warn(reason);
        if (count++ == Tally::most_messages_of_a_kind)
            warn("further broken transfers are not shown");
    };
}

}  // namespace

void declare_relay_options(Command& command, RelayArguments& options) {
    command.argument("PORT", options.port, Command::Presence::required, port_help);
    command.arguments("BUS", options.bus_names, Command::Presence::optional, bus_help);
    command.group("Running");
    command.repeatable_option(
        "--watch", "BUS", [&](const std::string& name) { options.watched_names.push_back(name); },
        "One more bus, which only receives");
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
    options.has_format = command.presence_of("--to");
}

void declare_recording_options(Command& command, RelayOptions& options) {
    command.repeatable_option(
        "--log", "FILE", [&](const std::string& path) { options.log_paths.push_back(path); },
        "Save the frames of both directions in a new FILE:\n" + list_log_endings());
    command.mark_as_output("--log");
    command.option(
        "--capture", "FILE", [&](const std::string& path) { options.capture_path = path; },
        "Save the serial bytes in FILE, for canfdcom-decode");
    command.mark_as_output("--capture");
    command.option(
        "--rotate", "LIMIT",
        [&](const std::string& text) { options.rotation = parse_rotation(text); },
        "Begin a new log and a new capture at this size,\nor this often: 100MB, 1h");
}

void settle_relay_options(RelayArguments& options) {
    if (options.capture_path == "-")
        throw UsageError("--capture: give a file name, because stdout is used for the frames");
    if (options.rotation && options.capture_path.empty() && options.log_paths.empty())
        throw UsageError("--rotate: needs --log or --capture");
    options.buses = buses_of(options);
    const auto standard =
        std::ranges::find(options.buses, BusAddress::Kind::standard, &BusAddress::kind);
    if (standard != options.buses.end()) {
        check_writer_options(options.bus.writer);
        if (!standard->only_watches) return;
    }
    const auto refuse = [&](bool given, const std::string& flag) {
        if (!given) return;
        const std::string bus =
            standard != options.buses.end() ? "--watch -" : options.buses.front().text;
        throw UsageError(
            fmt::format("{}: applies only when the bus is stdin and stdout, not {}{}", flag, bus,
                        file_exists(bus) ? "; to transmit a file's frames, write < " + bus : ""));
    };
    refuse(options.task.linger.has_value(), "--linger");
    refuse(options.bus.realtime, "--realtime");
    refuse(!options.bus.log.channel.empty(), "--channel");
    refuse(!options.bus.log.patterns.empty(), "--line");
    refuse(options.bus.log.time_unit.has_value(), "--time-unit");
}

ExitStatus run_relay(RelayOptions options, bool shows_statistics, const SerialLine& line,
                     const MakeSerialEnd& make_serial_end) {
    const Database* const database = options.bus.writer.database;
    std::optional<LiveDisplay> display;
    if (options.bus.writer.format == FrameFormat::live) {
        options.view = &display.emplace(true).view();
        options.monitors.add(*options.view);
        if (database != nullptr) options.view->use(*database);
        // The view takes the keys, and with them the frames that are typed.
        if (options.view->has_keyboard() && is_terminal(StandardStream::in))
            options.bus.reads_input = false;
    }
    Statistics statistics;
    if (shows_statistics) options.monitors.add(statistics);
    Environment environment;
    Tally tally(say);
    std::optional<TransferCheck> transfers;
    if (database != nullptr && database->has_j1939())
        options.monitors.add(transfers.emplace(*database, warner_of_transfers()));
    Relay relay(options, line, tally, environment);
    const std::unique_ptr<SerialEnd> serial_end = make_serial_end(relay.context());

    const Task& task = relay.task();
    const auto has_failed = [&] {
        return serial_end->is_searching() || task.has_failed(tally) || relay.has_isotp_failed();
    };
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
    } catch (const OutputClosed&) {
        // A request that failed must not look like success.
        if (!has_failed()) throw;
    } catch (const IoError&) {
        sum_up();
        throw;
    }
    sum_up();
    const bool has_lost = task.needs_every_frame() && !options.isotp &&
                          (tally.lost_any() || relay.hub().has_reader_lost_frames());
    return has_failed() || has_lost ? ExitStatus::incomplete : ExitStatus::done;
}

}  // namespace canfdcom
