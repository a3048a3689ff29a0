#include "provision/at/responder.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "provision/at/configurator.hpp"

namespace canfdcom::at {

Responder::Responder(Settings settings, const Style& style)
    : set_(built_in_set(settings.model()).value()), stored_(std::move(settings)), style_(style) {
    stored_.device = &stored_.model();
    stored_.origins.clear();
    // A device holds some value for every setting. These are our choice.
    stored_.bitrate = stored_.bitrate.value_or(500'000);
    stored_.head = stored_.head.value_or(0);
    stored_.tail = stored_.tail.value_or(0);
}

std::string Responder::answer(std::string_view command) {
    for (const Setting& setting : set_.settings) {
        if (setting.query && are_alike(command, setting.query->get))
            return fmt::format("{}{}\r\n", style_.before_value, report(setting.query->reply));
        if (const auto readings = setting.set.match(command))
            return std::string(store(*readings) ? style_.ok : style_.error);
    }
    return std::string(style_.error);
}

std::string Responder::report(const Pattern& reply) const {
    return reply.expand([&](const Placeholder& placeholder) -> std::string {
        try {
            return placeholder.spell(value_of(stored_, *placeholder.key).value());
        } catch (const UsageError&) {
            return "UNKNOWN";  // no source has the device's word for this value
        }
    });
}

bool Responder::store(const Readings& readings) {
    Settings changed = stored_;
    for (const auto& [key, reading] : readings) {
        if (!reading.value) return false;
        find_key(key)->set(changed, reading.value->text);
    }
    const Device& device = *changed.device;
    if (!device.bauds.allows(changed.serial.baud) ||
        !device.bitrates.allows(changed.bitrate.value()) || changed.id > max_id(changed.extended))
        return false;
    stored_ = std::move(changed);
    return true;
}

}  // namespace canfdcom::at
