#include "options.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/mode.hpp"
#include "devices/table.hpp"
#include "settings/timing_keys.hpp"

namespace canfdcom::bittiming {
namespace {

constexpr std::array<std::string_view, 7> format_names = {"text",    "btr",   "zlg",      "json",
                                                          "ip-link", "slcan", "registers"};

void declare_phase(Command& command, const std::string& prefix, PhaseOptions& phase,
                   const TimingLimits& limits, const std::string& sample_point_help,
                   const std::string& sjw_help) {
    command.option(
        prefix + "sample-point", "PERCENT",
        [&](const std::string& text) { phase.sample_point = parse_sample_point(text, 1, 99.9); },
        sample_point_help);
    command.option(
        prefix + "sjw", "N",
        [&](const std::string& text) {
            phase.sjw = static_cast<unsigned>(parse_integer(text, 1, limits.sjw));
        },
        sjw_help);
}

/// Something on the command line, and whether it was given.
struct Given {
    std::string name;
    bool given;
};

using Choices = std::initializer_list<Given>;

const Given* first_given(Choices choices) {
    const auto* found = std::ranges::find(choices, true, &Given::given);
    return found == choices.end() ? nullptr : found;
}

/// Refuses any of `these` together with any of `those`.
void exclude(Choices these, Choices those, std::string_view reason) {
    const Given* one = first_given(these);
    const Given* other = first_given(those);
    if (one == nullptr || other == nullptr) return;
    throw UsageError(fmt::format("{} cannot be used with {}: {}", one->name, other->name, reason));
}

/// In `--btr 03 1C`, the second register arrives as the RATE.
bool rate_is_btr1(const Options& options) {
    if (!options.btr || options.rate.empty()) return false;
    const std::string_view btr0 = *options.btr;
    return btr0.ends_with(',') || btr0.size() <= (starts_with_any_case(btr0, "0x") ? 4 : 2);
}

Given given_rate(const Options& options) {
    return {"a RATE", !options.rate.empty() && !rate_is_btr1(options)};
}

/// The command line's rate or registers replace those of a profile.
void take_timing(const Options& options, Settings& settings) {
    const Given btr{"--btr", options.btr.has_value()};
    const Given zlg{"--zlg", options.zlg.has_value()};
    const Given bitrate{"--bitrate", options.bitrate.has_value()};
    const Given data_bitrate{"--data-bitrate",
                             settings.origin_of("data-bitrate").source == Origin::Source::flag};
    const Given registers{"--registers", options.registers.has_value()};
    exclude({btr}, {zlg}, "they are the registers of different controllers");
    exclude({registers}, {btr, zlg}, "give the registers once");
    exclude({bitrate}, {given_rate(options)}, "they mean the same, so give one of them");
    exclude({btr, zlg, registers}, {given_rate(options), bitrate, data_bitrate},
            "the registers already give the rate");

    if (options.zlg || options.registers) {
        settings.btr.reset();
    } else if (options.btr) {
        settings.btr = sja1000::parse_btr(rate_is_btr1(options) ? *options.btr + " " + options.rate
                                                                : *options.btr);
    } else if (options.bitrate || !options.rate.empty()) {
        settings.bitrate = options.bitrate ? *options.bitrate : parse_rate(options.rate);
        settings.btr.reset();
    } else if (!settings.bitrate && !settings.btr) {
        throw UsageError(
            "give a RATE such as 500k, or registers to read with --btr, --registers or --zlg");
    }
}

void check_search_options(const Options& options, const Settings& settings) {
    const Given preset{"--preset", options.preset};
    const Given btr{options.btr ? "--btr" : "the profile's btr", settings.btr.has_value()};
    const Given zlg{"--zlg", options.zlg.has_value()};
    const Given registers{"--registers", options.registers.has_value()};
    const Choices data_goals = {{"--data-sample-point", options.data.sample_point.has_value()},
                                {"--data-sjw", options.data.sjw.has_value()}};
    const Choices goals = {{"--sample-point", options.nominal.sample_point.has_value()},
                           {"--sjw", options.nominal.sjw.has_value()},
                           {"--triple-sample", options.triple_sample},
                           {"--all", options.all}};
    exclude(goals, {btr, zlg, registers, preset}, "the timing is already fixed");
    exclude(data_goals, {btr, zlg, registers, preset}, "the timing is already fixed");
    exclude({preset}, {btr, zlg, registers}, "--preset needs a RATE, not registers");
    exclude({{"--all", options.all}}, {{"--to registers", options.format == Format::registers}},
            "a register holds one value");
    if (first_given(data_goals) != nullptr && !settings.data_bitrate) {
        throw UsageError(first_given(data_goals)->name + " needs --data-bitrate");
    }

    const Given crystal{"--crystal", options.crystal.has_value()};
    const Given clock{"--clock", options.clock.has_value()};
    exclude({crystal}, {clock}, "the clock is half the crystal, so give one of them");
    exclude({crystal, clock}, {zlg}, "the string already gives the clock");
    exclude({crystal, clock}, {preset}, "the table is for a 16 MHz crystal");
}

/// The controller that the other options imply, unless one is named.
const Controller& choose_controller(const Options& options, const Settings& settings) {
    const Device* device = settings.device;
    if (device != nullptr && device->controller == nullptr) {
        auto flags = names_of(device_table(),
                              [](const Device& other) { return other.controller != nullptr; });
        for (std::string& name : flags) name.insert(0, "-d ");
        throw UsageError(
            fmt::format("{} takes only a bit rate, not a bit timing; give {}; for the serial "
                        "capacity, give --mode without a device",
                        device->name, list_of(flags)));
    }
    const auto device_has = [&](const Controller& controller) {
        return Given{fmt::format("-d {}", settings.model().name),
                     device != nullptr && device->controller == &controller};
    };
    const Choices zlg = {device_has(controllers::can_fd),
                         {"--zlg", options.zlg.has_value()},
                         {"--to zlg", options.format == Format::zlg}};
    const Choices sja1000 = {device_has(controllers::sja1000),
                             {"--btr", settings.btr.has_value()},
                             {"--preset", options.preset},
                             {"--to btr", options.format == Format::btr},
                             {"--to slcan", options.format == Format::slcan}};
    const Given data_bitrate{"--data-bitrate", settings.data_bitrate.has_value()};
    const Given crystal{"--crystal", options.crystal.has_value()};
    const Given triple_sample{"--triple-sample", options.triple_sample};

    if (const Controller* named = options.controller) {
        const auto unless = [&](bool fits) {
            return Given{fmt::format("--controller {}", named->name), !fits};
        };
        exclude(zlg, {unless(false)}, "that is for the controller of ZLG's converter");
        exclude(sja1000, {unless(named == &controllers::sja1000)}, "that is for an SJA1000");
        exclude({data_bitrate}, {unless(named->data_limits.has_value())}, "it has no CAN FD");
        exclude({crystal}, {unless(named->halves_crystal)}, "give its clock with --clock");
        exclude({triple_sample}, {unless(named->samples_thrice)}, "its registers have no such bit");
        return *named;
    }
    for (const Choices classic : {sja1000, Choices{crystal, triple_sample}}) {
        for (const Choices fd : {zlg, Choices{data_bitrate}})
            exclude(classic, fd, "one is for an SJA1000, the other for a CAN FD controller");
    }
    if (first_given(zlg) == nullptr && !data_bitrate.given) return controllers::sja1000;
    if (options.registers || options.format == Format::registers)
        throw UsageError("for the registers of a CAN FD controller, give --controller m-can");
    return controllers::can_fd;
}

std::uint32_t choose_clock(const Options& options, const Controller& controller) {
    if (options.crystal) return (*options.crystal + 1) / 2;
    if (const auto clock = options.clock ? options.clock : controller.usual_clock) return *clock;
    throw UsageError(
        fmt::format("--controller {} needs {}", controller.name,
                    controller.halves_crystal
                        ? "--crystal; boards have 8M or 16M, and it is printed on the crystal"
                        : "--clock, the frequency at which the controller runs"));
}

void check_rates(const Settings& settings) {
    const std::uint32_t rate = *settings.bitrate;
    if (const Device* device = settings.device;
        device != nullptr && !device->bitrates.allows(rate)) {
        throw UsageError(fmt::format("{} takes a bit rate from {} to {}, not {}{}", device->name,
                                     format_rate(device->bitrates.least),
                                     format_rate(device->bitrates.most), format_rate(rate),
                                     suggest_unit(rate)));
    }
    if (settings.data_bitrate.value_or(rate) < rate) {
        throw UsageError("--data-bitrate: the data phase cannot be slower than arbitration");
    }
}

/// A data phase means FD frames that use it, unless the settings say otherwise.
void assume_fd_frames(Settings& settings) {
    if (!settings.mode || !settings.mode->carries_fd()) return;
    if (!settings.is_given("fd")) settings.fd = true;
    if (!settings.is_given("brs")) settings.brs = settings.fd;
}

}  // namespace

const Device& device_with_tables() {
    return *std::ranges::find_if(listed(device_table()), [](const Device& device) {
        return device.timing_tables != nullptr;
    });
}

std::string suggest_unit(std::uint32_t rate) {
    if (rate > 1000) return {};
    return fmt::format("; did you mean {}?", format_rate(rate * (rate < 5 ? 1'000'000 : 1000)));
}

void declare(Command& command, Options& options) {
    command.argument("RATE", options.rate, Command::Presence::optional,
                     "The bit rate: 500000, 500k, 0.5M, 83.333k");
    command.option(
        "--bitrate", "RATE", [&](const std::string& text) { options.bitrate = parse_rate(text); },
        "The same as RATE");
    command.choice("--to", options.format, format_names, "The output format (default text)");
    command.flag("--all", options.all, "List every timing that gives the rate, best first");
    command.option(
        "--length", "N",
        [&](const std::string& text) { options.length = parse_integer(text, 0, max_fd_length); },
        "With --mode: data bytes in each frame (default 8, or 64 for FD)");

    command.group("Timing");
    command.option(
        "--controller", Command::alternatives(controller_names()),
        [&](const std::string& name) { options.controller = &parse_controller(name); },
        "The CAN controller (default sja1000); fdcan is m-can");
    declare_phase(
        command, "--", options.nominal, zlg::nominal_limits,
        "The sample point (default 87.5 up to 500k, 80 up to\n800k, 75 above; for CAN FD, 80)",
        "The synchronisation jump width, in quanta (default 1;\nfor CAN FD, the largest that "
        "fits)");
    command.flag("--triple-sample", options.triple_sample,
                 "Sample each bit three times (SJA1000, MCP2515)");
    command.option(
        "--crystal", "HZ", [&](const std::string& text) { options.crystal = parse_rate(text); },
        "The crystal of an SJA1000 (default 16M) or an MCP2515");
    command.option(
        "--clock", "HZ", [&](const std::string& text) { options.clock = parse_rate(text); },
        "The CAN clock (default half the crystal; 80M for twai;\n60M for the CANFDCOM)");
    options.settings.declare(command, "--data-bitrate", "RATE",
                             "The bit rate of the CAN FD data phase");
    declare_phase(command, "--data-", options.data, zlg::data_limits,
                  "The sample point of the data phase (default 80)",
                  "The SJW of the data phase (default the largest that fits)");
    command.flag("--preset", options.preset,
                 fmt::format("Give the value from the {}'s manual", device_with_tables().name));

    command.group("Reading registers");
    command.option(
        "--btr", "HEX", [&](const std::string& text) { options.btr = text; },
        "BTR0 and BTR1: 031C, 03 1C or 0x03,0x1C");
    command.option(
        "--registers", "TEXT", [&](const std::string& text) { options.registers = text; },
        "Those of --controller: NAME=VALUE pairs, or the values in order");
    command.option(
        "--zlg", "STRING", [&](const std::string& text) { options.zlg = zlg::parse_string(text); },
        "A custom bit rate string of the CANFDCOM");

    options.settings.declare_conversion(command);
    options.settings.declare_serial_line(command);
    command.examples({"canfdcom-bittiming 500k",
                      "canfdcom-bittiming 83.333k --crystal 24M --to btr",
                      "canfdcom-bittiming --controller mcp2515 --crystal 8M 500k --to registers",
                      "canfdcom-bittiming --btr 031C",
                      "canfdcom-bittiming -d canfdcom 500k --data-bitrate 2M --to zlg",
                      "canfdcom-bittiming 250k --baud 115200 --mode fixed13"});
}

Request resolve(const Options& options) {
    Request request{options.settings.resolve()};
    Settings& settings = request.settings;
    take_timing(options, settings);
    check_search_options(options, settings);
    const Controller& controller = choose_controller(options, settings);
    request.controller = &controller;
    if (!options.zlg && !options.registers && !settings.btr) check_rates(settings);
    if (options.zlg || settings.data_bitrate) assume_fd_frames(settings);

    request.clock = choose_clock(options, controller);
    if (options.format == Format::zlg && !zlg::can_write(request.clock)) {
        throw UsageError("--clock: a timing string holds only whole megahertz");
    }
    if (options.nominal.sjw > controller.limits.sjw) {
        throw UsageError(
            fmt::format("--sjw: the {} takes 1 to {}", controller.title, controller.limits.sjw));
    }
    return request;
}

}  // namespace canfdcom::bittiming
