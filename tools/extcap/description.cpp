#include "description.hpp"

#include "base/format.hpp"
#include "cli/command_line.hpp"
#include "devices/table.hpp"
#include "settings/device.hpp"

namespace canfdcom::extcap {
namespace {

/// The fields of Wireshark's dialog, numbered in order.
class Dialog {
public:
    void add(std::string_view flag, std::string_view label, std::string_view type,
             std::string_view help, std::string_view more = {}) {
        text_ +=
            fmt::format("arg {{number={}}}{{call={}}}{{display={}}}{{type={}}}{{tooltip={}}}{}\n",
                        fields_++, flag, label, type, help, more);
    }

    /// Adds an entry to the last field, which is a selector.
    void add_choice(std::string_view value, std::string_view label) {
        text_ += fmt::format("value {{arg={}}}{{value={}}}{{display={}}}{{default={}}}\n",
                             fields_ - 1, value, label, value == no_choice);
    }

    const std::string& text() const { return text_; }

private:
    std::string text_;
    unsigned fields_ = 0;
};

}  // namespace

std::string describe_interfaces() {
    return fmt::format(
        "extcap {{version={}}}\n"
        "interface {{value={}}}{{display=CAN bus through a serial converter}}\n",
        version(), interface_name);
}

std::string describe_link_types() {
    return "dlt {number=227}{name=CAN_SOCKETCAN}{display=SocketCAN}\n";
}

std::string describe_options() {
    Dialog dialog;
    dialog.add("--port", "Port", "string", "Such as /dev/ttyUSB0, COM3 or tcp://192.168.0.7:10001",
               "{required=true}");
    dialog.add("--device", "Device", "selector", "The converter");
    dialog.add_choice(no_choice, "Other, or as in the profile");
    for (const Device& device : listed(device_table()))
        dialog.add_choice(device.name, device.product);
    dialog.add("--mode", "Mode", "selector", "How the converter writes frames on the serial line");
    dialog.add_choice(no_choice, "Detect, or as in the profile");
    for (const Mode* mode : all_modes()) {
        if (mode->payload != Mode::Payload::registers) dialog.add_choice(mode->name, mode->name);
    }
    dialog.add("--baud", "Baud rate", "string",
               "Of the serial line. Default: the factory value, or 115200");
    dialog.add("--bitrate", "CAN bit rate", "string",
               "Such as 500k, for an adapter that the computer sets");
    dialog.add("--acknowledge", "Acknowledge frames", "boolflag",
               "Do not ask for silent mode. A bus with only one other node needs this");
    dialog.add("--profile", "Profile", "fileselect", "A TOML file with further settings",
               "{mustexist=true}");
    dialog.add("--layout", "Layout", "fileselect",
               "A TOML file that describes the converter, in place of a mode", "{mustexist=true}");
    return dialog.text();
}

}  // namespace canfdcom::extcap
