#pragma once

#include <string>
#include <vector>

#include "logs/log_options.hpp"
#include "logs/log_sink.hpp"
#include "logs/readers/log_entry.hpp"
#include "logs/readers/rate_check.hpp"

namespace canfdcom::logs {

/// Passes on the entries of the bus that --channel names, or those of all buses with a warning.
/// Their times get the unit that the user gave.
class BusChoice {
public:
    BusChoice(const LogOptions& options, LogSink& sink)
        : channel_(options.channel),
          keeps_bus_(options.keeps_bus),
          time_unit_(options.time_unit),
          sink_(sink) {}

    std::optional<Duration> time_unit() const { return time_unit_; }

    /// `text` is what a message cites of an invalid entry.
    void pass(const LogEntry& entry, std::uint64_t line, std::string_view text = {});

    bool wants(std::string_view bus, std::uint64_t line) {
        return is_last(bus) ? wants_last_ : turn_to(bus, line);
    }

    /// Whether wants() has nothing new to say.
    bool is_last(std::string_view bus) const {
        // Names are too short for memcmp to pay.
        bool is_same = has_last_ && bus.size() == last_.size();
        for (std::size_t i = 0; is_same && i < bus.size(); ++i) is_same = bus[i] == last_[i];
        return is_same;
    }

    /// Throws UsageError if the log has buses, but not the chosen one.
    void finish();

private:
    bool turn_to(std::string_view bus, std::uint64_t line);
    bool is_chosen(std::string_view bus) const;
    void warn_once(std::string_view warning, std::uint64_t line, const Advice& advice = {});
    std::optional<Timestamp> true_time(const LogEntry& entry, Duration unit, std::uint64_t line);
    void check_rate();

    std::string channel_;
    bool keeps_bus_;
    std::optional<Duration> time_unit_;
    RateCheck rate_;
    LogSink& sink_;
    std::vector<std::string> buses_;
    std::string chosen_;
    std::string last_;
    bool has_last_ = false;
    bool wants_last_ = true;
    std::vector<std::string_view> warnings_;
};

}  // namespace canfdcom::logs
