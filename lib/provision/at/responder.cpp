#include "provision/at/responder.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom::at {

namespace {

/// A device holds some value for every setting. These are our choice.
void fill_in(Settings& settings, const CommandSet& set) {
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 12> usual = {
        {{"bitrate", "500k"},
         {"data-bitrate", "2M"},
         {"btr", "001C"},
         {"sample-point", "80"},
         {"data-sample-point", "80"},
         {"timing", "500Kbps(87%),2.0Mbps(80%),(60,03800005,01400002)"},
         {"id-length", "2"},
         {"head", "0"},
         {"tail", "0"},
         {"gap", "2"},
         {"code", "0"},
         {"mask", "0"}}};
    for (const auto& [name, value] : usual) {
        const Key& key = *find_key(name);
        const bool is_used = name == "bitrate" || set.reader_of(name) != nullptr;
        if (is_used && !value_of(settings, key)) key.set(settings, value);
    }
    for (const Setting& setting : set.settings) {
        for (const Placeholder& one : setting.set.placeholders()) {
            if (one.words.empty() || settings.is_given(one.name)) continue;
            if (!std::ranges::contains(one.words, value_of(settings, *one.key), &Word::value))
                one.key->set(settings, one.words.front().value.text);
        }
    }
}

}  // namespace

Responder::Responder(Settings settings, CommandSet set, const Style& style)
    : set_(std::move(set)), stored_(std::move(settings)), style_(style) {
    if (stored_.device == nullptr) stored_.device = stored_.owner_of_mode;
    fill_in(stored_, set_);
    stored_.origins.clear();
    saved_ = stored_;
}

std::string Responder::answer(std::string_view command) {
    for (const Setting& setting : set_.settings) {
        if (!setting.query || !are_alike(command, setting.query->get)) continue;
        return fmt::format("{}{}\r\n{}", style_.before_value, report(setting.query->reply),
                           style_.after_value);
    }
    return std::string(obey(command) ? style_.ok : style_.error);
}

bool Responder::obey(std::string_view command) {
    const auto is_in = [&](const std::vector<std::string>& commands) {
        return std::ranges::any_of(commands,
                                   [&](const auto& one) { return are_alike(one, command); });
    };
    if (is_in(set_.save) || set_.save.empty()) saved_ = stored_;
    if (is_in(set_.restart)) stored_ = saved_;
    if (is_in(set_.start) || is_in(set_.save) || is_in(set_.finish) || is_in(set_.restart))
        return true;
    if (set_.escape != Escape::none && is_in({"AT", std::string(leave_command(set_.escape))}))
        return true;
    // A list cannot be read back, so it need not be kept.
    return std::ranges::any_of(
               set_.lists,
               [&](const List& list) { return is_in(list.clear) || list.add.match(command); }) ||
           std::ranges::any_of(set_.settings, [&](const Setting& setting) {
               const auto readings = setting.set.match(command);
               return readings && store(*readings);
           });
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
    const Device* device = changed.device;
    if (device != nullptr && (!device->bauds.allows(changed.serial.baud) ||
                              !device->bitrates.allows(changed.bitrate.value())))
        return false;
    // Where they have a command each, either may come first.
    if (readings.contains("id") && readings.contains("extended") &&
        changed.id > max_id(changed.extended))
        return false;
    stored_ = std::move(changed);
    return true;
}

}  // namespace canfdcom::at
