#include "settings/limits.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "settings/timing_keys.hpp"

namespace canfdcom {
namespace {

using Source = Origin::Source;

template <typename Format>
std::string describe(const Rates& rates, const Format& format) {
    if (rates.listed.empty())
        return fmt::format("{} to {}", format(rates.least), format(rates.most));
    std::vector<std::uint32_t> sorted(rates.listed.begin(), rates.listed.end());
    std::ranges::sort(sorted);
    std::vector<std::string> items(sorted.size());
    std::ranges::transform(sorted, items.begin(), format);
    return list_of(items);
}

template <typename Predicate>
std::string modes_where(const Predicate& holds) {
    std::vector<std::string> names;
    for (const Mode* mode : all_modes()) {
        if (std::invoke(holds, mode)) names.push_back(mode->name);
    }
    return list_of(names);
}

/// `value` is not among those that the device has for `key`.
Problem beyond_limit(const Settings& settings, std::string_view key, std::string_view allowed,
                     std::string_view value) {
    return settings.problem(
        key, fmt::format("{} takes {}, not {}", settings.model().name, allowed, value));
}

class Checker {
public:
    explicit Checker(Draft& draft)
        : devices_(draft.devices), settings_(draft.settings), problems_(draft.faults) {}

    void run() {
        if (settings_.device != nullptr) apply_factory_values(*settings_.device);
        if (settings_.mode != nullptr) check_mode(*settings_.mode);
        if (settings_.device != nullptr && !settings_.device->is_listed) settings_.device = nullptr;
        complete_timing(settings_, problems_);
        check_can();
        if (settings_.device == nullptr) return check_self_receive();
        const Device& device = *settings_.device;
        check_keys(device);
        check_serial_line(device);
        check_bitrates(settings_, problems_);
        check_list(device, "allow", settings_.filter.allow);
        check_list(device, "block", settings_.filter.block);
        if (device.check_limits != nullptr) device.check_limits(settings_, problems_);
    }

private:
    Source source_of(std::string_view key) const { return settings_.origin_of(key).source; }

    void refuse(std::string_view key, std::string reason, Advice advice = {}) {
        problems_.push_back(settings_.problem(key, std::move(reason), std::move(advice)));
    }

    /// Resets `key`, which conflicts with `stronger`. That is a problem unless a flag gave
    /// `stronger` and only the profile gave `key`.
    template <typename Value>
    void yield_to(std::string_view stronger, std::string_view key, Value& value,
                  std::string reason) {
        if (value == Value{}) return;
        if (source_of(key) >= source_of(stronger)) refuse(key, std::move(reason));
        value = {};
        settings_.origins.erase(std::string(key));
    }

    void apply_factory_values(const Device& device) {
        if (settings_.mode == nullptr) settings_.mode = device.implied_mode;
        if (!settings_.is_given("baud") && device.factory_baud)
            settings_.serial.baud = *device.factory_baud;
        if (!settings_.is_given("bitrate")) settings_.bitrate = device.factory_bitrate;
        if (!settings_.is_given("single-shot")) settings_.single_shot = device.factory_single_shot;
    }

    void check_mode(const Mode& mode) {
        const Device* device = settings_.device;
        // A layout may describe another firmware of the same device.
        if (device != nullptr && !device->has_mode(mode) && !settings_.described_mode) {
            refuse("mode", fmt::format("{} has no mode {}; it has {}", device->name, mode.name,
                                       describe_modes(*device)));
        }
        for (const Device& other : devices_) {
            if (std::ranges::contains(other.own_modes, &mode)) settings_.owner_of_mode = &other;
        }
        const auto only_elsewhere = [&](std::string_view key) {
            return fmt::format("applies only in {}, not in {}",
                               modes_where([&](const Mode* other) { return other->has_key(key); }),
                               mode.name);
        };
        const auto check = [&](std::string_view key, auto& value) {
            if (!mode.has_key(key)) yield_to("mode", key, value, only_elsewhere(key));
        };
        check("with-info", settings_.with_info);
        check("with-id", settings_.with_id);
        // A device stores its ID in any mode, but as a flag it could be taken for a filter.
        if (!mode.has_key("id") && source_of("id") == Source::flag)
            refuse("id", only_elsewhere("id"), {"id-is-no-filter"});
        check("id-offset", settings_.id_offset);
        check("id-length", settings_.id_length);
        check("self-receive", settings_.self_receive);
        if (!mode.carries_fd()) {
            const std::string reason = fmt::format("{} cannot carry CAN FD; use {}", mode.name,
                                                   modes_where(&Mode::carries_fd));
            yield_to("mode", "fd", settings_.fd, reason);
            yield_to("mode", "brs", settings_.brs, reason);
        }
        if (mode.fd == Mode::Fd::always) {
            if (!settings_.fd && source_of("fd") >= source_of("mode")) {
                refuse("fd", fmt::format("{} is the mode for CAN FD; for classic CAN, use {}",
                                         mode.name, mode.fd_counterpart->name));
            }
            settings_.fd = true;
        }
    }

    /// Without the device's dialect, the same bit would mean CAN FD.
    void check_self_receive() {
        if (!settings_.self_receive) return;
        const auto has_it = [](const Device& device) { return device.dialect.has_self_receive(); };
        refuse("self-receive", "only some converters have this function",
               {"give", "device " + list_of(names_of(devices_, has_it))});
    }

    void check_can() {
        if (settings_.brs && !settings_.fd)
            refuse("brs", "only CAN FD switches the bit rate; set fd too");
        if (settings_.id > max_id(settings_.extended)) {
            refuse("id", fmt::format("{:X} is above 7FF, the largest standard ID; set extended too",
                                     settings_.id));
        }
        if (!settings_.extended && settings_.id_length > 2U) {
            refuse("id-length", "a standard ID takes 1 or 2 bytes; set extended for 1 to 4");
        }
        if (settings_.is_given("bitrate")) {
            yield_to("bitrate", "btr", settings_.btr,
                     "btr and bitrate both set the bit rate; keep one");
        }
        if (settings_.bitrate && settings_.data_bitrate &&
            *settings_.data_bitrate < *settings_.bitrate) {
            refuse("data-bitrate",
                   "the data phase cannot be slower than the arbitration phase; check bitrate");
        }
    }

    void check_keys(const Device& device) {
        for (const auto& [key, origin] : settings_.origins) {
            // As flags, these also control the tool itself, so the device need not have them.
            const bool is_for_the_tool =
                origin.source == Source::flag &&
                (key == "allow" || key == "gap" || key == "listen-only" || key == "extended");
            if (is_for_the_tool || device.has_key(key)) continue;
            if (std::ranges::contains(device.undocumented_keys, key)) {
                refuse(key,
                       fmt::format("{} has this setting, but it is not documented how to write it",
                                   device.name));
                continue;
            }
            const auto owners = names_of(
                devices_, [&name = key](const Device& other) { return other.has_key(name); });
            refuse(key, fmt::format("{} has no such setting; it belongs to {}", device.name,
                                    list_of(owners, "and")));
        }
        const std::string_view line = line_standard_names[static_cast<std::size_t>(settings_.line)];
        if (!device.lines.empty() && !std::ranges::contains(device.lines, line)) {
            refuse("line", fmt::format("{} takes {}", device.name,
                                       list_of({device.lines.begin(), device.lines.end()})));
        }
    }

    void check_serial_line(const Device& device) {
        const SerialLine& serial = settings_.serial;
        if (!device.bauds.allows(serial.baud)) {
            problems_.push_back(beyond_limit(settings_, "baud", describe_bauds(device.bauds),
                                             std::to_string(serial.baud)));
            if (std::ranges::contains(device.bitrates.listed, serial.baud))
                problems_.back().reason += "; this is the rate of the serial line, not of the bus";
        }
        if (!std::ranges::contains(device.formats, serial.format())) {
            problems_.push_back(beyond_limit(settings_, key_of_format(serial),
                                             describe_formats(device), serial.format()));
        }
    }

    void check_list(const Device& device, std::string_view key, const std::optional<IdList>& list) {
        if (!list || !device.has_key(key)) return;
        if (list->size() > device.most_listed_ids) {
            refuse(key, fmt::format("{} holds at most {} entries, not {}", device.name,
                                    device.most_listed_ids, list->size()));
        }
        if (source_of(key) == Source::flag) return;
        for (const IdRule& rule : *list) {
            if (rule.is_single() || (device.lists_ranges && rule.kind == IdRule::Kind::range))
                continue;
            refuse(key, fmt::format("the list of {} holds only single IDs{}, not {}", device.name,
                                    device.lists_ranges ? " and ranges" : "", to_string(rule)));
        }
        if (key == "block" && !list->empty() && source_of("allow") == Source::profile) {
            refuse(key, fmt::format("{} stores only one list; keep allow or block", device.name));
        }
    }

    DeviceTable devices_;
    Settings& settings_;
    Problems& problems_;
};

}  // namespace

std::string describe_bitrates(const Rates& rates) {
    return describe(rates, format_rate);
}

std::string describe_bauds(const Rates& rates) {
    return describe(rates, [](std::uint32_t baud) { return std::to_string(baud); });
}

std::string describe_formats(const Device& device) {
    return list_of({device.formats.begin(), device.formats.end()});
}

std::string describe_modes(const Device& device) {
    return modes_where([&](const Mode* mode) { return device.has_mode(*mode); });
}

void check_bitrates(const Settings& settings, Problems& problems) {
    const Device& device = settings.model();
    const auto check = [&](std::string_view key, std::optional<std::uint32_t> rate,
                           const Rates& rates) {
        if (!rate || !device.has_key(key) || rates.allows(*rate)) return;
        problems.push_back(
            beyond_limit(settings, key, describe_bitrates(rates), format_rate(*rate)));
    };
    check("bitrate", settings.bitrate, device.bitrates);
    check("data-bitrate", settings.data_bitrate, device.data_bitrates);
    if (settings.btr) check("btr", settings.effective_bitrate(), device.bitrates);
}

std::string_view key_of_format(const SerialLine& serial) {
    if (serial.data_bits != 8) return "data-bits";
    return serial.stop_bits != 1 ? "stop-bits" : "parity";
}

void complete_and_check(Draft& draft) {
    Checker(draft).run();
    const Settings& settings = draft.settings;
    if (settings.serial.data_bits == 7 && settings.mode != nullptr && !settings.mode->is_text) {
        draft.doubts.push_back({settings.origin_of("data-bits"),
                                "with 7 data bits, the top bit of every byte is lost; IDs and "
                                "data above 7F will be wrong"});
    }
}

Settings factory_settings(const Device& device) {
    Draft draft{{&device, 1}};
    draft.settings.device = &device;
    complete_and_check(draft);
    return draft.settings;
}

}  // namespace canfdcom
