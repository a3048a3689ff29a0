#include "provision/profile_writer.hpp"

#include <algorithm>
#include <map>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "settings/keys.hpp"
#include "settings/limits.hpp"

namespace canfdcom {
namespace {

using Whose = ProfileEntry::Whose;

/// One key of a default profile. An example is commented out.
struct Entry {
    std::string value;
    Whose whose = Whose::ours;
    std::string help;
};

// The entries that read the same on every device that has them.
// clang-format off
constexpr auto plain_entries = std::to_array<ProfileEntry>({
    {"btr", R"("001C")", Whose::example, "BTR0 and BTR1, instead of bitrate"},
    {"data-bitrate", R"("2M")", Whose::example, "with fd and brs; up to 5M"},
    {"sample-point", "87.5", Whose::example, "percent; makes a custom timing string"},
    {"data-sample-point", "75", Whose::example, "the same for the data phase"},
    {"timing", R"x("500Kbps(87%),2.0Mbps(80%),(60,03800005,01400002)")x", Whose::example,
     "the custom bit rate string, instead of sample points"},
    {"fd", "false", Whose::ours, "true means that the converter transmits CAN FD frames"},
    {"brs", "false", Whose::ours, "FD frames switch to data-bitrate"},
    {"fd-standard", R"("iso")", Whose::ours, "iso or bosch"},
    {"id", "0x000", Whose::ours, "the ID that transparent mode transmits"},
    {"termination", "false", Whose::ours, "the built-in 120 ohm resistor"},
    {"listen-only", "false", Whose::ours, "true means that the device does not transmit or acknowledge"},
    {"loopback", "false", Whose::ours, "true means that the device receives its own frames"},
    {"direction", R"("both")", Whose::ours, "both, to-can or from-can"},
    {"with-info", "false", Whose::ours, "transparent: frames from CAN start with the info byte"},
    {"with-id", "false", Whose::ours, "transparent: frames from CAN have the ID before the data"},
    {"id-offset", "0", Whose::example, "transparent-id: bytes before the ID, 0 to 7"},
    {"id-length", "2", Whose::example, "transparent-id: bytes of ID, 1 to 2, or up to 4 if extended"},
    {"head", "0x40", Whose::example, "head-tail: the first byte of each frame"},
    {"tail", "0x1A", Whose::example, "head-tail: the last byte of each frame"},
    {"forward-interval", "0", Whose::ours, "ms between forwarded frames, 0 to 500"},
    {"block", R"(["7DF"])", Whose::example, "IDs to block, instead of allow"},
    {"code", "0x00000000", Whose::ours, "the ID bits to compare with"},
    {"dual", "false", Whose::ours, "two 16-bit filters instead of one"},
    {"extended-only", "false", Whose::ours, "true means that standard frames are ignored"},
    {"address", "1", Whose::example, "modbus-slave: 1 to 247"},
    {"heartbeat", R"({ frame = "701#05", interval = 1000 })", Whose::example, "1 to 65535 ms"},
    {"send", "[{ register = 0x8001, id = 0x123, extended = false, remote = false, length = 8 }]",
     Whose::example, "up to 32"},
    {"receive", "[{ register = 0x0101, id = 0x124 }]", Whose::example, "up to 32"},
});
// clang-format on

std::string in_quotes(std::string_view word) {
    return fmt::format("\"{}\"", word);
}

Whose factory_if(bool documented) {
    return documented ? Whose::factory : Whose::ours;
}

/// What the device's character formats, such as 8N1, have at `position`.
std::string format_choices(const Device& device, std::size_t position) {
    std::vector<std::string> choices;
    for (const std::string_view format : device.formats) {
        const std::size_t parity = std::string_view("NOE").find(format[position]);
        const std::string choice(position == 1 ? parity_names[parity] : format.substr(position, 1));
        if (!std::ranges::contains(choices, choice)) choices.push_back(choice);
    }
    return choices.size() == 1 ? "fixed" : list_of(choices);
}

std::optional<Entry> serial_entry(const Settings& settings, std::string_view key) {
    const Device& device = *settings.device;
    const Whose whose = factory_if(device.factory_baud.has_value());
    if (key == "baud")
        return Entry{std::to_string(settings.serial.baud), whose, describe_bauds(device.bauds)};
    if (key == "data-bits") return Entry{"8", whose, format_choices(device, 0)};
    if (key == "parity") return Entry{in_quotes("none"), whose, format_choices(device, 1)};
    if (key == "stop-bits") return Entry{"1", whose, format_choices(device, 2)};
    if (key != "line") return std::nullopt;
    return Entry{in_quotes("rs232"), Whose::ours,
                 list_of({device.lines.begin(), device.lines.end()})};
}

Entry mode_entry(const Device& device) {
    const bool is_fixed = device.modes.size() == 1;
    return {in_quotes(device.modes[0]->name), factory_if(is_fixed),
            is_fixed ? "fixed" : describe_modes(device)};
}

Entry allow_entry(const Device& device) {
    return {device.lists_ranges ? R"(["008", "022-066", "00000055"])" : R"(["001", "002"])",
            Whose::example,
            fmt::format("receive only these IDs, up to {}; write an extended ID with 8 digits",
                        device.most_listed_ids)};
}

std::optional<Entry> entry_in(std::span<const ProfileEntry> entries, std::string_view key) {
    const auto found = std::ranges::find(entries, key, &ProfileEntry::key);
    if (found == entries.end()) return std::nullopt;
    return Entry{std::string(found->value), found->whose, std::string(found->help)};
}

Entry entry_of(const Settings& settings, std::string_view key) {
    const Device& device = *settings.device;
    if (auto entry = entry_in(device.profile_entries, key)) return *entry;
    const Whose can_owner = factory_if(device.factory_bitrate.has_value());
    if (key == "bitrate") {
        return {in_quotes(format_rate(settings.bitrate.value_or(500'000))), can_owner,
                describe_bitrates(device.bitrates)};
    }
    if (key == "extended") return {"false", can_owner, "true means 29-bit IDs"};
    if (key == "single-shot") {
        return {fmt::format("{}", settings.single_shot), can_owner,
                "true means that a failed frame is not retransmitted"};
    }
    if (key == "mode") return mode_entry(device);
    if (key == "layout") return {};  // a named device has its modes
    if (auto entry = serial_entry(settings, key)) return *entry;
    if (key == "allow") return allow_entry(device);
    return entry_in(plain_entries, key).value();
}

std::string line_of(std::string_view key, const Entry& entry) {
    constexpr std::array<std::string_view, 3> marks = {"factory", "ours", "example"};
    const std::string setting =
        fmt::format("{}{} = {}", entry.whose == Whose::example ? "# " : "", key, entry.value);
    return fmt::format("{:<23} # {}: {}\n", setting, marks[static_cast<std::size_t>(entry.whose)],
                       entry.help);
}

std::string in_toml(const Key& key, const Fact& fact) {
    std::string value = spell(fact);
    if (key.type == Key::Type::hex) return "0x" + value;
    const bool is_bare = key.type == Key::Type::boolean ||
                         (key.type == Key::Type::number && count_digits(value) == value.size());
    return is_bare ? value : in_quotes(value);
}

/// By key. A unit also holds values that its mode does not allow in a profile. Without one of
/// them, another may become invalid, so the check is repeated.
std::map<std::string, std::string, std::less<>> reasons_to_leave_out(DeviceTable devices,
                                                                     const Device& device,
                                                                     const Facts& held) {
    std::map<std::string, std::string, std::less<>> reasons;
    for (bool has_more = true; has_more;) {
        Draft draft{devices};
        if (!device.name.empty()) draft.settings.device = &device;
        for (const Fact& fact : held) {
            const Origin origin{
                .source = Origin::Source::profile, .place = {}, .key = std::string(fact.first)};
            if (!reasons.contains(fact.first))
                draft.assign(*find_key(fact.first), spell(fact), origin);
        }
        complete_and_check(draft);
        has_more = false;
        for (const Problem& problem : draft.faults)
            has_more |= reasons.emplace(problem.origin.key, problem.reason).second;
    }
    return reasons;
}

}  // namespace

std::string default_profile(const Device& device) {
    const Settings settings = factory_settings(device);
    std::string text = fmt::format(
        "# {}; see canfdcom-profile(5).\n"
        "# \"factory\" marks a value that the manual gives for a new unit.\n"
        "# \"ours\" marks a value that this tool chose. A new unit may have a different one.\n"
        "device = \"{}\"\n",
        device.product, device.name);
    std::string_view section;
    for (const Key& key : all_keys()) {
        if (key.section.empty() || !device.has_key(key.name)) continue;
        const Entry entry = entry_of(settings, key.name);
        if (entry.value.empty()) continue;
        if (key.section != section) text += fmt::format("\n[{}]\n", key.section);
        section = key.section;
        text += line_of(key.name, entry);
    }
    return text;
}

std::string help_on_key(const Device& device, std::string_view key) {
    Settings settings;
    settings.device = &device;
    const Entry entry = entry_of(settings, key);
    return entry.help.empty() ? std::string(key) : entry.help;
}

std::string profile_of(DeviceTable devices, const Device& device, const Facts& held) {
    const auto reasons = reasons_to_leave_out(devices, device, held);
    std::string text = device.name.empty() ? "" : fmt::format("device = \"{}\"\n", device.name);
    std::string_view section;
    for (const Key& key : all_keys()) {
        const auto fact = std::ranges::find(held, key.name, &Fact::first);
        if (fact == held.end()) continue;
        if (key.section != section) text += fmt::format("\n[{}]\n", key.section);
        section = key.section;
        const std::string line = fmt::format("{} = {}", key.name, in_toml(key, *fact));
        const auto reason = reasons.find(key.name);
        text += reason == reasons.end() ? line + "\n"
                                        : fmt::format("# {}  # {}\n", line, reason->second);
    }
    return text;
}

}  // namespace canfdcom
