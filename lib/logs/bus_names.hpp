#pragma once

#include <deque>

#include "logs/frame_writer.hpp"

namespace canfdcom {

/// A log's name for a bus as one word that is safe on a terminal and in a table; `-` for none.
std::string shown_bus(std::string_view bus);

/// The first column of a view for people, which is there only if it has several buses.
class BusColumn {
public:
    /// `rows` is a map whose keys start with the bus.
    template <typename Rows>
    explicit BusColumn(const Rows& rows)
        : is_shown_(!rows.empty() &&
                    std::get<0>(rows.begin()->first) != std::get<0>(rows.rbegin()->first)) {}

    std::string title() const { return cell("BUS"); }
    std::string cell(std::string_view bus) const;

private:
    bool is_shown_;
};

/// What the formats call each bus. Unless the options keep the buses, all are the same one.
class BusNames {
public:
    struct Bus {
        std::string logged;
        std::string interface;  // channel 2 is `can1`
        unsigned channel;       // `can1` is channel 2
        std::size_t index;      // in the order of their first frames
    };

    /// Further buses are mixed with the last of these.
    static constexpr std::size_t most_buses = 64;

    explicit BusNames(WriterOptions options) : options_(std::move(options)) {}

    const Bus& of(std::string_view logged) {
        const bool is_last = last_ != nullptr && (!options_.keeps_bus || last_->logged == logged);
        return is_last ? *last_ : find(options_.keeps_bus ? logged : "");
    }

private:
    const Bus& find(std::string_view logged);

    WriterOptions options_;
    std::deque<Bus> buses_;
    const Bus* last_ = nullptr;
};

}  // namespace canfdcom
