#include "logs/bus_names.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "text/encoding.hpp"

namespace canfdcom {

std::string shown_bus(std::string_view bus) {
    std::string word = escape_controls(to_utf8(bus));
    while (word.size() > longest_interface_name) {
        word.erase(word.rend() - 1 - std::ranges::find_if(word.rbegin(), word.rend(), [](Byte c) {
                       return c >> 6 != 2;
                   }));
    }
    std::ranges::replace_if(word, [](char c) { return is_one_of(c, " #,;\"=+@"); }, '_');
    if (word.starts_with('-')) word[0] = '_';
    return word.empty() ? "-" : word;
}

std::string BusColumn::cell(std::string_view bus) const {
    return is_shown_ ? fmt::format("{:<6}  ", shown_bus(bus)) : "";
}

const BusNames::Bus& BusNames::find(std::string_view logged) {
    const auto found = std::ranges::find(buses_, logged, &Bus::logged);
    if (found != buses_.end()) return *(last_ = &*found);
    if (buses_.size() == most_buses) return buses_.back();

    const std::string_view digits = logged.substr(logged.find_last_not_of("0123456789") + 1);
    const bool is_number = !digits.empty() && digits.size() == logged.size();
    const unsigned number =
        digits.empty() || digits.size() > 3 ? 0 : std::stoi(std::string(digits));
    const unsigned usual = is_number ? std::max(number, 1U) : number + 1;
    unsigned channel = usual;
    while (std::ranges::contains(buses_, channel, &Bus::channel)) ++channel;
    const std::string interface = logged.empty() ? options_.interface
                                  : is_number    ? fmt::format("can{}", channel - 1)
                                                 : shown_bus(logged);
    if (is_number && channel != usual && options_.warn) {
        options_.warn(fmt::format("bus {} is written as {} or channel {}, to keep it apart", logged,
                                  interface, channel));
    }
    return *(last_ =
                 &buses_.emplace_back(Bus{std::string(logged), interface, channel, buses_.size()}));
}

}  // namespace canfdcom
