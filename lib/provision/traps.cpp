#include "provision/traps.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/values.hpp"
#include "devices/usb_can_a/provisioning.hpp"
#include "settings/capacity.hpp"

namespace canfdcom {
namespace {

class TrapFinder {
public:
    explicit TrapFinder(const Settings& settings) : settings_(settings) {}

    Problems run() {
        check_allow_list();
        check_code_and_mask();
        check_gap();
        check_capacity();
        check_bitrates();
        check_unused();
        return warnings_;
    }

private:
    void warn(std::string_view key, std::string reason) {
        warnings_.push_back({settings_.origin_of(key), std::move(reason)});
    }

    void check_allow_list() {
        if (!settings_.filter.allow) return;
        const IdList& list = *settings_.filter.allow;
        const auto has_our_type = [&](const IdRule& rule) {
            return rule.extended == settings_.extended;
        };
        if (list.empty()) {
            const char* cure = settings_.is_device("modbus-hub")
                                   ? "only erase is known to clear a hub's filter"
                               : settings_.is_device("usb-can-a") ? "block = [] turns the list off"
                                                                  : "leave the key out to pass all";
            warn("allow", fmt::format("an empty allow-list blocks every frame; {}", cure));
        } else if (settings_.is_device("modbus-hub") && settings_.is_given("extended") &&
                   std::ranges::none_of(list, has_our_type)) {
            warn("allow", fmt::format("the hub uses {0} frames, but no {0} ID is listed",
                                      settings_.extended ? "extended" : "standard"));
        } else if (settings_.is_device("modbus-hub")) {
            check_hub_addresses(list);
        } else if (settings_.is_device("can-module") &&
                   !std::ranges::all_of(list, &IdRule::is_single)) {
            warn("allow", "the manual of can-module does not say whether an entry can be a range");
        }
    }

    void check_hub_addresses(const IdList& list) {
        const auto stray = std::ranges::find_if(list, [](const IdRule& rule) {
            const unsigned shift = rule.extended ? 18 : 0;
            const std::uint32_t address = rule.id >> shift;
            return address > 0xFF || address << shift != rule.id;
        });
        if (stray == list.end()) return;
        warn("allow", fmt::format("{} is the ID of no Modbus node; address 1 is 001, or 00040000 "
                                  "if extended",
                                  to_string(*stray)));
    }

    void check_code_and_mask() {
        const FilterSettings& filter = settings_.filter;
        if (filter.code.value_or(0) != 0 && !filter.mask)
            warn("code", "without a mask every frame passes; set mask too");
    }

    void check_gap() {
        const Duration character = settings_.serial.time_of(1);
        if (!settings_.gap || *settings_.gap >= character) return;
        warn("gap", fmt::format("under one character, which takes {:.3g} ms at {}; the device will "
                                "use two characters instead",
                                to_milliseconds(character), to_string(settings_.serial)));
    }

    void check_capacity() {
        const auto bitrate = settings_.effective_bitrate();
        const auto capacity = capacity_of(settings_);
        // In Modbus the master sets the pace, as nothing speaks unasked.
        const bool is_polled = settings_.mode == Mode::modbus || settings_.mode == Mode::modbus_hub;
        if (!bitrate || !capacity || is_polled || settings_.direction == Direction::to_can) return;
        const double load = capacity->bus_load(*bitrate, settings_.data_bitrate);
        if (load >= 100) return;
        std::string_view key = "baud";
        std::string cause = fmt::format("the serial line is too slow for the bus: {} carries",
                                        to_string(settings_.serial));
        if (capacity->gap > settings_.serial.time_of(static_cast<double>(capacity->serial_bytes))) {
            cause = fmt::format(
                "the serial line is too slow for the bus: with a gap of {:.3g} ms after each "
                "frame, it carries",
                to_milliseconds(capacity->gap));
            if (settings_.gap) key = "gap";
        }
        if (capacity->limit == Capacity::Limit::device) {
            key = settings_.btr ? "btr" : "bitrate";
            cause = fmt::format("{} is too slow for the bus: it converts", settings_.device->name);
        } else if (capacity->limit == Capacity::Limit::forward_interval) {
            key = "forward-interval";
            cause = "too slow for the bus: it passes";
        }
        warn(key, fmt::format("{} {:.0f} full frames a second, {:.0f}% of {}; above that load, "
                              "frames are lost unless a filter holds them back",
                              cause, capacity->frames_per_second, load, format_rate(*bitrate)));
    }

    void check_bitrates() {
        if (settings_.is_device("usb-can-a") && !settings_.bitrate &&
            usbcan::needs_settings_packet(settings_))
            warn("bitrate", "not set, and apply cannot send the other CAN settings without it");
        if (!settings_.is_device("canfdcom")) return;
        if (settings_.bitrate && *settings_.bitrate < 50'000) {
            warn("bitrate",
                 "the manual gives 5k as the lowest rate in one place, and 50k in another");
        }
        if (settings_.data_bitrate && !settings_.brs)
            warn("data-bitrate", "has no effect without fd and brs");
        if (settings_.brs && !settings_.data_bitrate)
            warn("brs", "no data-bitrate is set for the frames to switch to");
    }

    void check_unused() {
        if (settings_.is_device("usb-can-a") && settings_.extended)
            warn("extended", "sets nothing in usb-can-a; extended-only shuts out standard frames");
        if (settings_.mode == Mode::modbus_slave) {
            if (settings_.slave.send.empty() && settings_.slave.receive.empty())
                warn("mode", "no register is mapped; add send or receive under [slave]");
            return;
        }
        for (const char* key : {"address", "heartbeat", "send", "receive"}) {
            if (settings_.is_given(key)) warn(key, "has no effect outside modbus-slave");
        }
    }

    const Settings& settings_;
    Problems warnings_;
};

}  // namespace

Problems find_traps(const Settings& settings) {
    return TrapFinder(settings).run();
}

}  // namespace canfdcom
