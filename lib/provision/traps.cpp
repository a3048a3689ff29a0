#include "provision/traps.hpp"

#include "base/format.hpp"
#include "base/values.hpp"
#include "codec/mode.hpp"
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
        if (const auto find_more = settings_.model().find_traps) find_more(settings_, warnings_);
        return warnings_;
    }

private:
    void warn(std::string_view key, std::string reason) {
        warnings_.push_back(settings_.problem(key, std::move(reason)));
    }

    void check_allow_list() {
        if (!settings_.filter.allow || !settings_.filter.allow->empty()) return;
        warn("allow", fmt::format("an empty allow-list blocks every frame; {}",
                                  settings_.model().cure_for_empty_list));
    }

    void check_code_and_mask() {
        const FilterSettings& filter = settings_.filter;
        if (filter.code.value_or(0) != 0 && !filter.mask)
            warn("code", "without a mask every frame passes; set mask too");
    }

    void check_gap() {
        const Duration character = settings_.serial.time_of(1);
        if (!settings_.gap || *settings_.gap >= character) return;
        warn("gap", fmt::format("the gap is shorter than one character ({:.3g} ms at {}); the "
                                "device will use two character times instead",
                                to_milliseconds(character), to_string(settings_.serial)));
    }

    void check_capacity() {
        const auto bitrate = settings_.effective_bitrate();
        const auto capacity = capacity_of(settings_);
        // In Modbus, nodes only answer, so the master sets the pace.
        const bool is_polled = settings_.mode && settings_.mode->payload == Mode::Payload::modbus;
        if (!bitrate || !capacity || is_polled || !settings_.passes(Flow::from_can)) return;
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
            cause = "this interval is too slow for the bus: it passes";
        }
        warn(key, fmt::format("{} {:.0f} full frames a second, which is a bus load of {:.0f}% at "
                              "{}; above that load, frames are lost unless a filter blocks some",
                              cause, capacity->frames_per_second, load, format_rate(*bitrate)));
    }

    const Settings& settings_;
    Problems warnings_;
};

}  // namespace

Problems find_traps(const Settings& settings) {
    return TrapFinder(settings).run();
}

}  // namespace canfdcom
