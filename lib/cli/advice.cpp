// The advice that names a flag. The layers below give only its code, since they serve several
// tools.

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "cli/messages.hpp"

namespace canfdcom {
namespace {

struct Wording {
    std::string_view code;
    std::string_view format;  // {0} is the text of the message, and {1} the detail of its advice
};

// clang-format off
constexpr auto wordings = std::to_array<Wording>({
    // The detail is the name of a setting.
    {"about", "--{1}: {0}"},
    {"subject", "--{1} {0}"},
    {"line-patterns", "{0} --line {1}"},
    {"give", "{0}; give --{1}"},
    {"see", "{0}; see --{1}"},

    {"several-buses", "{0}; choose one with --channel"},
    {"several-buses-written", "{0}; choose one with --channel, or keep them apart with --keep-bus"},
    {"no-bus-name", "{0}, so --channel does not apply to it"},
    {"choose-port", "{0}; choose one with --port{1}"},
    {"other-port", "{0}; choose it with --port{1}"},
    {"port-on-log", "--port {0}; to choose a bus, give --channel"},
    {"channel-on-capture", "--channel {0}; to choose a port, give --port"},
    {"give-descriptor", "{0}; for a port outside /dev, give its file descriptor with --port"},
    {"give-flow", "{0}; if it is the host, give --flow to-can"},
    {"may-be-to-can", "{0} (--flow to-can)"},
    {"give-radix", "{0}; {1}give --from dec or --from hex"},
    {"other-time-unit", "{0}; if the times are in another unit, give --time-unit"},
    {"no-time-unit", "{0}; to change that, give --time-unit, or add '(ms)' or '(us)' to the column's title"},
    {"times-lost", "{0}; --to json keeps them"},
    {"give-id", "{0}; give the converter's ID with --id"},
    {"see-frame-type", "{0}; see --extended, --fd and --brs"},
    {"give-delimiters", "{0}; give --head and --tail; canfdcom-decode can find them in a capture"},
    {"bare-data", "{0}; bare data cannot be detected, so for that give --mode transparent --id ID, or --mode transparent-id --id-offset N --id-length N"},
    {"may-be-bare-data", "{0}; if they are transparent data, give --mode transparent --id ID, or --mode transparent-id"},
    {"learn", "{0}; canfdcom-decode --learn can work out their layout{1}"},
    {"learn-or-bare-data", "{0}; canfdcom-decode --learn can work out their layout; if they are transparent data, give --mode transparent --id ID, or --mode transparent-id"},
    {"learn-or-mode", "{0}; canfdcom-decode --learn can work out the layout; if that byte is data, give {1}"},
    {"record-and-learn", "{0}; record them with canfdcom-bridge {1}--capture FILE, and let canfdcom-decode --learn work out their layout"},
    {"give-gap", "{0}; give --gap MS to group them by time"},
    {"record-boundaries", "{0}; save one serial frame on each line, or record with canfdcom-bridge --capture"},
    {"is-a", "{0}; it is a {1}, so give it with --{1}"},
    {"id-is-no-filter", "{0}; --allow filters by ID"},
    {"use-allow", "{0}, so use --allow to filter by ID"},
    {"use-watch", "{0}; to let clients only receive, give it with --watch"},
    {"allow-filters-sent", "--allow {0}; to filter only received frames, use --expect"},
    {"send-frame", "{0}; to transmit this frame, give --send {1}"},
    {"use-decode", "{0}; canfdcom-decode turns a serial log into frames"},
    {"matched-expect", "{0} --expect"},
    {"no-mode-yet", "{0}; check --baud, or give --mode"},
    {"no-search", "{0}; --bitrate auto cannot work with it"},
    {"search-disturbs", "{0}, so --bitrate auto could disturb the bus; its CAN channel is left closed"},
    {"bitrate-silences", "{0}; give --bitrate to put it in silent mode"},
    {"may-need-bitrate", "{0}; the adapter may need --bitrate; also {1}"},
    {"bitrate-starts", "{0}; give --bitrate, which also starts the module's framed mode; also {1}"},
    {"has-echo", "{0}; if the serial line has an echo, as some RS-485 adapters do, give --echo"},
    {"has-no-echo", "{0}; if the line does not echo, leave out --echo"},
    {"check-baud", "{0}check the port and --baud"},
    {"check-device", "{0}; check the port, --device and --baud"},
    {"baud-changed", "{0}; if its baud rate was changed, give it with --baud"},
    {"search-line", "{0}; to search for it, leave out --baud and --parity"},
    {"check-escape", "{0}; check the baud rate and --escape, and stop the traffic on the bus"},
    {"check-eol", "{0}; check the baud rate and --eol, and that the converter is in configuration mode"},
    {"check-wiring", "{0}; check the wiring and --baud, and that the converter is in configuration mode"},
    {"longer-timeout", "{0}; try again with a longer --timeout"},
    {"try-xmodem", "{0}; try --protocol xmodem"},
    {"check-protocol", "{0} and --protocol"},
    {"give-menu-key", "{0}; if it shows a menu, give the key with --enter"},
});
// clang-format on

}  // namespace

std::string with_advice(Message message) {
    const auto* const found = std::ranges::find(wordings, message.advice.code, &Wording::code);
    if (found != wordings.end()) {
        message.text =
            fmt::format(fmt::runtime(found->format), message.text, message.advice.detail);
    }
    return message.to_string();
}

std::string with_advice(const Error& error) {
    std::string lines;
    for (const Message& message : error.messages)
        lines += (lines.empty() ? "" : "\n") + with_advice(message);
    return lines;
}

}  // namespace canfdcom
