#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "cli/confirm.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "devices/usb_can_a/provisioning.hpp"
#include "io/file.hpp"
#include "provision/listening.hpp"

namespace canfdcom::config {
namespace {

/// Runs `work` with monitoring or detection switched on, and switches it off however that ends. A
/// stop signal ends only the work.
template <typename Work>
void while_on(hub::Client& client, void (hub::Client::*set)(bool), const Work& work) {
    try {
        (client.*set)(true);
        work();
    } catch (const Interrupted&) {
        forget_stop_request();
    } catch (const std::exception&) {
        try {
            (client.*set)(false);
        } catch (const IoError&) {
            warn(client.name() + ": the hub could not be told to stop; power it off and on");
        }
        throw;
    }
    (client.*set)(false);
}

Facts hub_status(const Options& options) {
    Hub found(options, options.port);
    const hub::Heartbeat heartbeat = found.client.heartbeat();
    Facts facts;
    for (std::size_t i = 0; i < heartbeat.status.size(); ++i)
        facts.emplace_back(hub::status_names[i], std::uint32_t{heartbeat.status[i]});
    return facts;
}

Facts usbcan_status(const Options& options) {
    const Settings now = options.line.resolve(options.device);
    PortLink link(options.port, now.serial);
    const usbcan::Status status = usbcan::ask_status(link, *now.mode, reply_patience(options));
    return {{"receive-errors", std::uint32_t{status.receive_errors}},
            {"transmit-errors", std::uint32_t{status.transmit_errors}}};
}

}  // namespace

ExitStatus run_status(const Options& options) {
    const Device& device = named_device(options);
    require_command(device, "status");
    print_facts(options,
                device.name == "modbus-hub" ? hub_status(options) : usbcan_status(options));
    return ExitStatus::done;
}

ExitStatus run_restart(const Options& options) {
    require_command(named_device(options), "restart");
    Hub(options, options.port).client.write(hub::Function::restart, {});
    say(options.port + ": the hub acknowledged the restart");
    return ExitStatus::done;
}

ExitStatus run_erase(const Options& options) {
    require_command(named_device(options), "erase");
    confirm("every hub on this line will lose its bit rate, filter and serial settings",
            "erase the hub", options.yes);
    Hub found(options, options.port);
    const std::string afterwards =
        fmt::format("an erased hub listens at {}", to_string(hub::factory_line));
    try {
        found.client.erase();
    } catch (const IoError& error) {
        throw IoError(fmt::format("{}\n{}: it may have been erased all the same; {}", error.what(),
                                  options.port, afterwards));
    }
    say(fmt::format("{}: the hub acknowledged the erasure; {}", options.port, afterwards));
    return ExitStatus::done;
}

ExitStatus run_detect(const Options& options) {
    require_command(named_device(options), "detect");
    confirm(
        "detection transmits at one bit rate after another, which would disrupt a live bus; it "
        "is for a bus with one other node",
        "start detection", options.yes);
    Hub found(options, options.port);
    const std::optional<hub::DetectedNode> earlier = found.client.read_detected();
    std::optional<hub::DetectedNode> node;
    while_on(found.client, &hub::Client::set_detecting, [&] {
        const Instant deadline = found.link.now() + options.duration.value_or(60s);
        do {
            listen_for(found.link, options.interval);
            node = found.client.read_detected();
        } while (!node && found.link.now() < deadline);
    });
    if (!node) {
        say(options.port +
            ": no node was detected; check its power and wiring, or give a longer --wait");
        return ExitStatus::incomplete;
    }
    if (node == earlier) {
        warn(options.port +
             ": the hub held this result before, and keeps one until it restarts; to be sure, "
             "restart it and detect again");
    }
    print_facts(options, {{"node", std::uint32_t{node->id}},
                          {"extended", node->extended},
                          {"bitrate", node->bitrate}});
    return ExitStatus::done;
}

ExitStatus run_monitor(const Options& options) {
    require_command(named_device(options), "monitor");
    Hub found(options, options.port);
    std::uint64_t lost = 0;
    while_on(found.client, &hub::Client::set_monitoring, [&] {
        say(options.port + ": ready; each line holds the frames of one report, as the hub's bytes");
        const Instant start = found.link.now();
        const std::uint64_t retries_before = found.client.retries();
        std::uint64_t lines = 0;
        while (lines != options.count &&
               (!options.duration || found.link.now() - start < *options.duration)) {
            listen_for(found.link, options.interval);
            const std::string frames = to_hex(found.client.heartbeat().monitored);
            lost = found.client.retries() - retries_before;
            if (frames.empty()) continue;
            print(options.json ? to_json(Facts{{"bytes", frames}}) : frames + "\n");
            ++lines;
        }
    });
    if (lost == 0) return ExitStatus::done;
    warn(fmt::format("{}: {} did not arrive, so frames may be missing", options.port,
                     count_of(lost, "report")));
    return ExitStatus::incomplete;
}

ExitStatus run_version(const Options& options) {
    require_command(named_device(options), "version");
    const auto& wanted = options.new_version;
    if (wanted && (wanted->empty() || wanted->size() > hub::most_packet_data ||
                   !std::ranges::all_of(*wanted, is_printable))) {
        throw UsageError(fmt::format("--set: a version is 1 to {} printable ASCII characters",
                                     hub::most_packet_data));
    }
    Hub found(options, options.port);
    if (wanted) found.client.write_version(*wanted);
    const std::string version = wanted ? *wanted : found.client.read_version();
    print(options.json ? to_json(Facts{{"version", version}}) : escape_controls(version) + "\n");
    return ExitStatus::done;
}

}  // namespace canfdcom::config
