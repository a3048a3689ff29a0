#pragma once

#include "provision/at/command_set.hpp"

namespace canfdcom::at {

/// A device's end of its command set, for the emulator.
class Responder {
public:
    /// How a device words its answers, with their line ends.
    struct Style {
        std::string_view ok;
        std::string_view error;
        std::string_view before_value;
        std::string_view after_value{};
    };

    Responder(Settings settings, CommandSet set, const Style& style);

    /// Answers each command of the set, and refuses all else.
    std::string answer(std::string_view command);

    /// With all that has been written.
    const Settings& stored() const { return stored_; }

private:
    std::string report(const Pattern& reply) const;
    bool obey(std::string_view command);
    bool store(const Readings& readings);

    CommandSet set_;
    Settings stored_;
    Settings saved_;  // what a restart goes back to, if the set can save
    Style style_;
};

}  // namespace canfdcom::at
