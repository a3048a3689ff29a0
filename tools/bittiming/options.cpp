#include "options.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/mode.hpp"
#include "devices/table.hpp"

namespace canfdcom::bittiming {
namespace {

constexpr std::array<std::string_view, 6> format_names = {"text", "btr",     "zlg",
                                                          "json", "ip-link", "slcan"};

/// `87.5` or `87.5%`. A fraction, as `ip link` takes it, is refused rather than read as percent.
double parse_sample_point(std::string_view text) {
    if (text.ends_with('%')) text.remove_suffix(1);
    return parse_decimal(text, 1, 99.9);
}

void declare_phase(Command& command, const std::string& prefix, PhaseOptions& phase,
                   const TimingLimits& limits, const std::string& sample_point_help,
                   const std::string& sjw_help) {
    command.option(
        prefix + "sample-point", "PERCENT",
        [&](const std::string& text) { phase.sample_point = parse_sample_point(text); },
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
    exclude({btr}, {zlg}, "they are the registers of different controllers");
    exclude({bitrate}, {given_rate(options)}, "they mean the same, so give one of them");
    exclude({btr, zlg}, {given_rate(options), bitrate, data_bitrate},
            "the registers already give the rate");

    if (options.zlg) {
        settings.btr.reset();
    } else if (options.btr) {
        settings.btr = sja1000::parse_btr(rate_is_btr1(options) ? *options.btr + " " + options.rate
                                                                : *options.btr);
    } else if (options.bitrate || !options.rate.empty()) {
        settings.bitrate = options.bitrate ? *options.bitrate : parse_rate(options.rate);
        settings.btr.reset();
    } else if (!settings.bitrate && !settings.btr) {
        throw UsageError("give a RATE such as 500k, or registers to read with --btr or --zlg");
    }
}

void check_search_options(const Options& options, const Settings& settings) {
    const Given preset{"--preset", options.preset};
    const Given btr{options.btr ? "--btr" : "the profile's btr", settings.btr.has_value()};
    const Given zlg{"--zlg", options.zlg.has_value()};
    const Choices data_goals = {{"--data-sample-point", options.data.sample_point.has_value()},
                                {"--data-sjw", options.data.sjw.has_value()}};
    const Choices goals = {{"--sample-point", options.nominal.sample_point.has_value()},
                           {"--sjw", options.nominal.sjw.has_value()},
                           {"--triple-sample", options.triple_sample},
                           {"--all", options.all}};
    exclude(goals, {btr, zlg, preset}, "the timing is already fixed");
    exclude(data_goals, {btr, zlg, preset}, "the timing is already fixed");
    exclude({preset}, {btr, zlg}, "--preset needs a RATE, not registers");
    if (first_given(data_goals) != nullptr && !settings.data_bitrate) {
        throw UsageError(first_given(data_goals)->name + " needs --data-bitrate");
    }

    const Given crystal{"--crystal", options.crystal.has_value()};
    const Given clock{"--clock", options.clock.has_value()};
    exclude({crystal}, {clock}, "the clock is half the crystal, so give one of them");
    exclude({crystal, clock}, {zlg}, "the string already gives the clock");
    exclude({crystal, clock}, {preset}, "the table is for a 16 MHz crystal");
}

Controller choose_controller(const Options& options, const Settings& settings) {
    const Device* device = settings.device;
    if (device != nullptr && !device->controller) {
        auto flags = names_of(device_table(),
                              [](const Device& other) { return other.controller.has_value(); });
        for (std::string& name : flags) name.insert(0, "-d ");
        throw UsageError(
            fmt::format("{} takes only a bit rate, not a bit timing; give {}; for the serial "
                        "capacity, give --mode without a device",
                        device->name, list_of(flags)));
    }
    const auto device_has = [&](Controller controller) {
        return Given{fmt::format("-d {}", settings.model().name),
                     device != nullptr && device->controller == controller};
    };
    const Choices fd = {device_has(Controller::can_fd),
                        {"--zlg", options.zlg.has_value()},
                        {"--data-bitrate", settings.data_bitrate.has_value()},
                        {"--to zlg", options.format == Format::zlg}};
    const Choices classic = {device_has(Controller::sja1000),
                             {"--btr", settings.btr.has_value()},
                             {"--preset", options.preset},
                             {"--crystal", options.crystal.has_value()},
                             {"--triple-sample", options.triple_sample},
                             {"--to btr", options.format == Format::btr},
                             {"--to slcan", options.format == Format::slcan}};
    exclude(classic, fd, "one is for an SJA1000, the other for a CAN FD controller");
    return first_given(fd) != nullptr ? Controller::can_fd : Controller::sja1000;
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
    declare_phase(
        command, "--", options.nominal, zlg::nominal_limits,
        "The sample point (default 87.5 up to 500k, 80 up to\n800k, 75 above; for CAN FD, 80)",
        "The synchronisation jump width, in quanta (default 1;\nfor CAN FD, the largest that "
        "fits)");
    command.flag("--triple-sample", options.triple_sample, "Sample each bit three times (SJA1000)");
    command.option(
        "--crystal", "HZ", [&](const std::string& text) { options.crystal = parse_rate(text); },
        "The crystal of the SJA1000 (default 16M)");
    command.option(
        "--clock", "HZ", [&](const std::string& text) { options.clock = parse_rate(text); },
        "The CAN clock (default half the crystal; for CAN FD, 60M)");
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
        "--zlg", "STRING", [&](const std::string& text) { options.zlg = zlg::parse_string(text); },
        "A custom bit rate string of the CANFDCOM");

    options.settings.declare_conversion(command);
    options.settings.declare_serial_line(command);
    command.examples({"canfdcom-bittiming 500k",
                      "canfdcom-bittiming 83.333k --crystal 24M --to btr",
                      "canfdcom-bittiming --btr 031C",
                      "canfdcom-bittiming -d canfdcom 500k --data-bitrate 2M --to zlg",
                      "canfdcom-bittiming 250k --baud 115200 --mode fixed13"});
}

Request resolve(const Options& options) {
    Request request{options.settings.resolve()};
    Settings& settings = request.settings;
    take_timing(options, settings);
    check_search_options(options, settings);
    request.controller = choose_controller(options, settings);
    if (!options.zlg && !settings.btr) check_rates(settings);
    if (options.zlg || settings.data_bitrate) assume_fd_frames(settings);

    const bool fd = request.controller == Controller::can_fd;
    request.clock = options.clock.value_or(fd ? zlg::usual_clock : sja1000::usual_clock);
    if (options.crystal) request.clock = (*options.crystal + 1) / 2;
    if (options.format == Format::zlg && !zlg::can_write(request.clock)) {
        throw UsageError("--clock: a timing string holds only whole megahertz");
    }
    if (!fd && options.nominal.sjw > sja1000::limits.sjw) {
        throw UsageError(fmt::format("--sjw: an SJA1000 takes 1 to {}", sja1000::limits.sjw));
    }
    return request;
}

}  // namespace canfdcom::bittiming
