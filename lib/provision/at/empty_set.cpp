#include "provision/at/empty_set.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "provision/profile_writer.hpp"
#include "settings/keys.hpp"

namespace canfdcom::at {
namespace {

constexpr std::string_view introduction = R"(
# Fill it in from the vendor's document of AT commands. An entry that stays empty
# is ignored. Then test the file:
#   canfdcom-config check unit.toml --commands FILE
#   canfdcom-config apply unit.toml --commands FILE --dry-run
format = 1
escape = "none"   # how to enter configuration mode: none (a switch), ebyte or usr
eol = "crlf"      # the end of a command: crlf or cr
start = []        # commands that are sent first
save = []         # sent after the last setting
finish = []       # sent last
restart = []      # sent by apply in place of finish

# Each table maps the values of the profile to the words that the device uses.
# Without words, false and true are sent as 0 and 1. A rate can have words too:
#   bitrate = { 250k = "02", 500k = "03" }
[words]
)";

constexpr std::string_view about_settings = R"(
# Each entry has the command that sets a value, the query that reads it, and the
# line that answers the query. These commands are made up:
#   set = "AT+BUS={bitrate:k},{id:X}"
#   get = "AT+BUS?"
#   reply = "+BUS:{bitrate:k},{id:X}"
# :k divides by 1000, :X is hex, and :08X pads with zeros. If one command sets
# several keys, fill in one entry and leave the others empty.
)";

constexpr std::string_view about_lists =
    R"(# clear empties the list; give several commands in brackets if the filter must
# also be enabled. add is sent for each entry, and may have {first}, {last},
# {extended}, and the entry's number: {n} from 0, or {n1} from 1.
)";

template <typename Names>
std::vector<std::string_view> views_of(const Names& names) {
    return {names.begin(), names.end()};
}

/// The values of a key that may need words.
std::vector<std::string_view> choices_of(const Device& device, const Key& key) {
    if (key.type == Key::Type::boolean) return {"false", "true"};
    if (key.name == "parity") return views_of(parity_names);
    if (key.name == "line") return device.lines;
    if (key.name == "fd-standard") return views_of(fd_standard_names);
    if (key.name == "direction") return views_of(flows_names);
    return names_of(key.name == "mode" ? device.modes : Modes{});
}

std::string words_of(const Device& device, const Key& key) {
    std::string words;
    for (const std::string_view choice : choices_of(device, key))
        words += fmt::format("{}{} = \"\"", words.empty() ? "" : ", ", choice);
    if (words.empty()) return words;
    std::string comment;
    for (const Mode* mode : key.name == "mode" ? device.modes : Modes{}) {
        if (mode->fd != Mode::Fd::always) continue;
        comment =
            fmt::format("# {} and {} are one mode to the device, so they have the same word.\n",
                        mode->fd_counterpart->name, mode->name);
    }
    return fmt::format("{}{} = {{ {} }}\n", comment, key.name, words);
}

/// The serial line comes last, since a device may change it at once.
std::vector<const Key*> keys_to_write(const Device& device) {
    const std::vector<std::string_view> singles = names_of_single_values();
    Settings settings;
    settings.device = &device;
    std::vector<const Key*> keys;
    for (const Key& key : all_keys()) {
        const bool can_be_sent =
            key.type == Key::Type::id_list || std::ranges::contains(singles, key.name);
        // The timing string holds the sample points.
        if (can_be_sent && device.has_key(key.name) && needs_writing(settings, key) &&
            !key.name.ends_with("sample-point"))
            keys.push_back(&key);
    }
    std::ranges::stable_partition(keys, [](const Key* key) { return key->section != "serial"; });
    return keys;
}

}  // namespace

std::string empty_command_set(const Device& device) {
    std::string words;
    std::string settings;
    std::string lists;
    for (const Key* key : keys_to_write(device)) {
        const std::string help = help_on_key(device, key->name);
        if (key->type == Key::Type::id_list) {
            lists += fmt::format("\n# {}: {}\n{}[[list]]\nkey = \"{}\"\nclear = \"\"\nadd = \"\"\n",
                                 key->name, help, about_lists, key->name);
            continue;
        }
        words += words_of(device, *key);
        settings += fmt::format(
            "\n# {{{}}}: {}\n[[setting]]\nset = \"\"\nget = \"\"\nreply = \"\"\n", key->name, help);
    }
    return fmt::format("# An empty command set for the {}; see canfdcom-commands(5).{}{}{}{}{}",
                       device.product, introduction, words, about_settings, settings, lists);
}

}  // namespace canfdcom::at
