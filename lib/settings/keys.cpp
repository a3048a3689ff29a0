#include "settings/keys.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"
#include "settings/timing_keys.hpp"
#include "timing/sja1000.hpp"

namespace canfdcom {
namespace {

using Text = std::string_view;
using enum Key::Type;

/// How one kind of value is read and shown.
template <typename T>
struct Spelling {
    Key::Type type;
    std::function<T(Text)> parse;
    std::function<Value(const T&)> show;
};

Value show_number(double value) {
    return {fmt::format("{}", value), value};
}

template <typename T = unsigned>
Spelling<T> count(unsigned least, unsigned most) {
    return {number, [=](Text text) { return static_cast<T>(parse_integer(text, least, most)); },
            show_number};
}

template <typename T = std::uint32_t>
Spelling<T> hex_digits(int digits, std::uint32_t most = std::numeric_limits<T>::max()) {
    return {hex, [=](Text text) { return static_cast<T>(parse_hex_value(text, most)); },
            [=](T value) { return Value{fmt::format("{:0{}X}", value, digits), value}; }};
}

Spelling<Duration> milliseconds(Duration most) {
    return {number, [=](Text text) { return parse_milliseconds(text, most); },
            [](Duration time) { return show_number(to_milliseconds(time)); }};
}

template <typename Enum>
Spelling<Enum> one_of(std::span<const std::string_view> names) {
    return {
        word, [=](Text text) { return static_cast<Enum>(parse_choice(text, names)); },
        [=](Enum choice) { return Value{std::string(names[static_cast<std::size_t>(choice)])}; }};
}

/// The key for the member of Settings that `Path` leads to.
template <auto... Path, typename T>
Key key(Text section, Text name, const Spelling<T>& spelling) {
    const auto set = [parse = spelling.parse](Settings& settings, Text text) {
        (settings.*....*Path) = parse(text);
    };
    if (!spelling.show) return {section, name, spelling.type, set};
    return {section, name, spelling.type, set, [show = spelling.show](const Settings& settings) {
                const std::optional<T> value = (settings.*....*Path);
                if constexpr (std::is_pointer_v<T>) {
                    if (value == nullptr) return std::optional<Value>{};
                }
                return value ? std::optional{show(*value)} : std::nullopt;
            }};
}

std::vector<Key> make_keys() {
    const Spelling<bool> on_off = {
        boolean, [](Text text) { return text == "true"; },
        [](bool on) { return Value{on ? "true" : "false", on ? 1 : 0}; }};
    const Spelling<std::uint32_t> baud = {number, parse_rate, show_number};
    const Spelling<std::uint32_t> rate = {
        number, parse_rate, [](std::uint32_t value) { return Value{format_rate(value), value}; }};
    const Spelling<std::uint16_t> btr = {hex, sja1000::parse_btr,
                                         hex_digits<std::uint16_t>(4).show};
    const Spelling<double> percent = {
        number, [](Text text) { return parse_sample_point(text, 50, 95); }, show_number};
    const Spelling<std::string> timing = {word, parse_timing,
                                          [](const std::string& text) { return Value{text}; }};
    const Spelling<const Mode*> mode = {word, [](Text text) { return &parse_mode(text); },
                                        [](const Mode* value) { return Value{value->name}; }};
    const Spelling<IdList> ids = {id_list, parse_id_list,
                                  [](const IdList& list) { return Value{to_string(list)}; }};

    using S = Settings;
    using F = FilterSettings;
    // clang-format off
    return {
        {"", "device", word},
        {"", "commands", word, [](S& settings, Text path) { settings.commands = path; }},
        {"", "label", word, [](S& settings, Text text) { settings.label = text; }},

        key<&S::serial, &SerialLine::baud>("serial", "baud", baud),
        key<&S::serial, &SerialLine::data_bits>("serial", "data-bits", count(7, 8)),
        key<&S::serial, &SerialLine::parity>("serial", "parity", one_of<Parity>(parity_names)),
        key<&S::serial, &SerialLine::stop_bits>("serial", "stop-bits", count(1, 2)),
        key<&S::line>("serial", "line", one_of<LineStandard>(line_standard_names)),

        key<&S::bitrate>("can", "bitrate", rate),
        key<&S::btr>("can", "btr", btr),
        key<&S::data_bitrate>("can", "data-bitrate", rate),
        key<&S::sample_point>("can", "sample-point", percent),
        key<&S::data_sample_point>("can", "data-sample-point", percent),
        key<&S::timing>("can", "timing", timing),
        key<&S::fd>("can", "fd", on_off),
        key<&S::brs>("can", "brs", on_off),
        key<&S::fd_standard>("can", "fd-standard", one_of<FdStandard>(fd_standard_names)),
        key<&S::extended>("can", "extended", on_off),
        key<&S::id>("can", "id", hex_digits(3, max_extended_id)),
        key<&S::termination>("can", "termination", on_off),
        key<&S::single_shot>("can", "single-shot", on_off),
        key<&S::listen_only>("can", "listen-only", on_off),
        key<&S::loopback>("can", "loopback", on_off),

        key<&S::mode>("conversion", "mode", mode),
        {"conversion", "layout", word, [](S& settings, Text path) { settings.layout = path; }},
        key<&S::flows>("conversion", "direction", one_of<Flows>(flows_names)),
        key<&S::with_info>("conversion", "with-info", on_off),
        key<&S::with_id>("conversion", "with-id", on_off),
        key<&S::id_offset>("conversion", "id-offset", count<std::size_t>(0, 7)),
        key<&S::id_length>("conversion", "id-length", count<std::size_t>(1, 4)),
        key<&S::head>("conversion", "head", hex_digits<Byte>(2)),
        key<&S::tail>("conversion", "tail", hex_digits<Byte>(2)),
        key<&S::self_receive>("conversion", "self-receive", Spelling<bool>{boolean, on_off.parse, {}}),
        key<&S::gap>("conversion", "gap", milliseconds(60s)),
        key<&S::forward_interval>("conversion", "forward-interval", milliseconds(500ms)),

        key<&S::filter, &F::allow>("filter", "allow", ids),
        key<&S::filter, &F::block>("filter", "block", ids),
        key<&S::filter, &F::code>("filter", "code", hex_digits(8)),
        key<&S::filter, &F::mask>("filter", "mask", hex_digits(8)),
        key<&S::filter, &F::dual>("filter", "dual", on_off),
        key<&S::filter, &F::extended_only>("filter", "extended-only", on_off),

        key<&S::slave, &SlaveSettings::address>("slave", "address", count<Byte>(1, 247)),
        {"slave", "heartbeat", structure},
        {"slave", "send", structure},
        {"slave", "receive", structure},
    };
    // clang-format on
}

}  // namespace

std::span<const Key> all_keys() {
    static const std::vector<Key> keys = make_keys();
    return keys;
}

const Key* find_key(std::string_view name) {
    const std::span<const Key> keys = all_keys();
    const auto found = std::ranges::find(keys, name, &Key::name);
    return found != keys.end() ? &*found : nullptr;
}

std::optional<Value> value_of(const Settings& settings, const Key& key) {
    return key.get ? key.get(settings) : std::nullopt;
}

Value parse_value(const Key& key, std::string_view text) {
    if (key.type == boolean && text != "true" && text != "false")
        throw UsageError("the value must be true or false");
    Settings settings;
    if (key.set) key.set(settings, text);
    return value_of(settings, key).value_or(Value{std::string(text)});
}

std::vector<std::string_view> names_of_single_values() {
    std::vector<std::string_view> names;
    for (const Key& key : all_keys()) {
        if (key.get && key.type != id_list) names.push_back(key.name);
    }
    return names;
}

bool needs_writing(const Settings& profile, const Key& key) {
    if ((key.section.empty() && key.name != "label") || key.name == "self-receive") return false;
    if (key.name == "layout") return false;
    const Device* device = profile.device;
    if (device == nullptr) return true;
    if (key.name == "mode") return device->modes.size() > 1;
    if (key.name == "baud") return device->can_set_baud;
    const bool is_format =
        key.name == "data-bits" || key.name == "parity" || key.name == "stop-bits";
    return !is_format || device->formats.size() > 1;
}

void Draft::assign(const Key& key, std::string_view value, const Origin& origin) try {
    if (key.name == "device") {
        settings.device = &find_device(devices, value);
    } else {
        key.set(settings, value);
    }
    settings.origins[std::string(key.name)] = origin;
} catch (const UsageError& error) {
    faults.push_back({origin, error.what(), error.messages.front().advice});
    if (key.name == "mode" && std::ranges::contains(listed(devices), value, &Device::name))
        faults.back().advice = {"is-a", "device"};
    if (key.name == "mode" && value.ends_with(".toml")) faults.back().advice = {"is-a", "layout"};
}

}  // namespace canfdcom
