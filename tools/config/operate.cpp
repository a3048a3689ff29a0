#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "cli/confirm.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "devices/driver.hpp"
#include "io/file.hpp"
#include "provision/listening.hpp"
#include "provision/maintenance.hpp"

namespace canfdcom::config {
namespace {

/// The open PORT of the device of -d.
struct Connection {
    explicit Connection(const Options& options)
        : configurator(driver_of(*options.device).make_configurator()),
          contact(contact_for(options, described_unit(options), options.port, *configurator)),
          link(contact.port, configurator->first_line(contact)) {}

    std::unique_ptr<Configurator> configurator;
    Contact contact;
    PortLink link;
};

struct ConnectedUnit : Connection {
    explicit ConnectedUnit(const Options& options)
        : Connection(options), unit(driver_of(*options.device).open_maintenance(link, contact)) {}

    std::unique_ptr<Maintenance> unit;
};

void remind(const Options& options) {
    const std::string reminder = driver_of(*options.device).make_configurator()->reminder({});
    if (!reminder.empty()) say(reminder);
}

/// `PORT: the hub`
std::string the_unit(const Options& options) {
    return fmt::format("{}: the {}", options.port, options.device->noun);
}

/// Runs `work` with monitoring or detection switched on, and switches it off however that ends. A
/// stop signal ends only the work.
template <typename Work>
void while_on(const Options& options, Maintenance& unit, void (Maintenance::*set)(bool),
              const Work& work) {
    try {
        (unit.*set)(true);
        work();
    } catch (const Interrupted&) {
        forget_stop_request();
    } catch (const std::exception&) {
        try {
            (unit.*set)(false);
        } catch (const IoError&) {
            warn(the_unit(options) + " did not confirm the command to stop; power it off and on");
        }
        throw;
    }
    (unit.*set)(false);
}

}  // namespace

ExitStatus run_status(const Options& options) {
    require_command(named_device(options.device), "status");
    remind(options);
    Connection found(options);
    print_facts(options,
                driver_of(*options.device).read_status(found.link, found.contact).settings);
    return ExitStatus::done;
}

ExitStatus run_restart(const Options& options) {
    require_command(named_device(options.device), "restart");
    remind(options);
    ConnectedUnit(options).unit->restart();
    say(the_unit(options) + " acknowledged the restart");
    return ExitStatus::done;
}

ExitStatus run_erase(const Options& options) {
    require_command(named_device(options.device), "erase");
    const Device& device = *options.device;
    confirm(fmt::format("every {} on this line will lose its bit rate, filter and serial settings",
                        device.noun),
            fmt::format("erase the {}", device.noun), options.yes);
    remind(options);
    ConnectedUnit found(options);
    const std::string afterwards = fmt::format("an erased {} listens at {}", device.noun,
                                               to_string(SerialLine{*device.factory_baud}));
    try {
        found.unit->erase();
    } catch (const IoError& error) {
        throw IoError(fmt::format("{}\n{}: the settings may still have been erased; {}",
                                  with_advice(error), options.port, afterwards));
    }
    say(fmt::format("{} acknowledged the erase command; {}", the_unit(options), afterwards));
    return ExitStatus::done;
}

ExitStatus run_detect(const Options& options) {
    require_command(named_device(options.device), "detect");
    confirm(
        "detection transmits at one bit rate after another, which disturbs a live bus; use it only "
        "on a bus with one other node",
        "start detection", options.yes);
    remind(options);
    ConnectedUnit found(options);
    const std::optional<Facts> earlier = found.unit->detected_node();
    std::optional<Facts> node;
    while_on(options, *found.unit, &Maintenance::set_detecting, [&] {
        const Instant deadline = found.link.now() + options.duration.value_or(60s);
        do {
            listen_for(found.link, options.interval);
            node = found.unit->detected_node();
        } while (!node && found.link.now() < deadline);
    });
    if (!node) {
        say(options.port +
            ": no node was detected; check its power and wiring, or give a longer --wait");
        return ExitStatus::incomplete;
    }
    if (node == earlier) {
        warn(the_unit(options) +
             " held this result before detection began, so it may be old; restart it and detect "
             "again");
    }
    print_facts(options, *node);
    return ExitStatus::done;
}

ExitStatus run_monitor(const Options& options) {
    require_command(named_device(options.device), "monitor");
    ConnectedUnit found(options);
    std::uint64_t lost = 0;
    while_on(options, *found.unit, &Maintenance::set_monitoring, [&] {
        say(fmt::format(
            "{}: ready; each line is one report from the {}, with its frames as raw bytes",
            options.port, options.device->noun));
        remind(options);  // not sooner, because scripts wait for the first line
        const Instant start = found.link.now();
        const std::uint64_t retries_before = found.unit->retries();
        std::uint64_t lines = 0;
        while (lines != options.count &&
               (!options.duration || found.link.now() - start < *options.duration)) {
            listen_for(found.link, options.interval);
            const std::string frames = to_hex(found.unit->monitored_frames());
            lost = found.unit->retries() - retries_before;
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
    require_command(named_device(options.device), "version");
    const auto& wanted = options.new_version;
    if (wanted) driver_of(*options.device).check_version(*wanted);
    remind(options);
    const ConnectedUnit found(options);
    if (wanted) found.unit->write_version(*wanted);
    const std::string version = wanted ? *wanted : found.unit->read_version();
    print(options.json ? to_json(Facts{{"version", version}}) : escape_controls(version) + "\n");
    return ExitStatus::done;
}

}  // namespace canfdcom::config
