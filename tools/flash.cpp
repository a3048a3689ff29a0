#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "capture/tokens/string_literal.hpp"
#include "cli/confirm.hpp"
#include "cli/messages.hpp"
#include "cli/progress_bar.hpp"
#include "cli/settings_options.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "flash/image.hpp"
#include "flash/sender.hpp"
#include "io/file.hpp"
#include "io/port_link.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view risk =
    "a wrong image or a failed upgrade can leave the device unusable, and a converter that is "
    "still running could put the image onto its bus; disconnect the bus first";

struct Options {
    std::string port;
    std::string image;
    flash::TransferOptions transfer;
    Bytes keys;
    Duration wait = 60s;
    Byte gap_fill = 0;
    bool dry_run = false;
    bool yes = false;
    SettingsOptions settings;
};

Duration parse_seconds(std::string_view text) {
    return parse_time(text, TimeUnit::seconds, 10ms);
}

Bytes parse_keys(const std::string& text) {
    Bytes keys;
    std::string_view rest = text;
    if (take_string_literal(rest, '\0', keys) != LiteralEnd::open || keys.empty()) {
        throw UsageError(fmt::format(
            R"({} is not ASCII text with C escapes, such as 1, 'loady\r' or '\x1B')", cite(text)));
    }
    return keys;
}

/// With no device, the steps of the first manual that has any are better than none.
const BootloaderAdvice& advice_for(const Device* device) {
    const auto has_steps = [](const Device& other) {
        return !driver_of(other).bootloader.to_recover.empty();
    };
    return driver_of(device != nullptr ? *device : *std::ranges::find_if(device_table(), has_steps))
        .bootloader;
}

void tell_way_to_bootloader(const Device* device) {
    const std::vector<std::string_view>& steps = advice_for(device).to_start;
    if (steps.empty())
        say("this device's manual does not say how to start the bootloader; ask the vendor");
    for (const std::string_view step : steps) say(step);
}

void declare(Command& command, Options& options) {
    command.argument("PORT", options.port, Command::Presence::required, port_help);
    command.argument("IMAGE", options.image, Command::Presence::required,
                     "A raw binary or Intel HEX file");
    command.choice("--protocol", options.transfer.protocol, flash::protocol_names,
                   "The protocol (default ymodem)");
    command.option(
        "--enter", "TEXT", [&](const std::string& text) { options.keys = parse_keys(text); },
        "Send this first, to leave the bootloader's menu; \\r is Enter");
    command.option(
        "--wait", "TIME", [&](const std::string& text) { options.wait = parse_seconds(text); },
        "How long to wait for the bootloader's request (default 60s)");
    command.option(
        "--timeout", "TIME",
        [&](const std::string& text) { options.transfer.timeout = parse_seconds(text); },
        "How long to wait for each reply (default 10s)");
    command.option(
        "--retries", "N",
        [&](const std::string& text) {
            options.transfer.retries = static_cast<unsigned>(parse_integer(text, 0, 1000));
        },
        "How many times to send a block again (default 10)");
    command.option(
        "--gap-fill", "BYTE",
        [&](const std::string& text) {
            options.gap_fill = static_cast<Byte>(parse_hex_value(text, 0xFF));
        },
        "The byte for the gaps in Intel HEX, in hex (default 00)");
    command.flag("--dry-run", options.dry_run, "Check and describe the image; open no port");
    command.flag("-y,--yes", options.yes, "Do not ask for confirmation");
    options.settings.declare(command, "-d,--device", "NAME",
                             "The converter, for its default baud rate and upgrade steps");
    options.settings.declare_profile(command);
    options.settings.declare_serial_line(command);
    command.examples(
        {"canfdcom-flash --dry-run /dev/ttyUSB0 firmware.hex",
         "canfdcom-flash -d canfdcom /dev/ttyUSB0 firmware.bin",
         "canfdcom-flash --enter 1 /dev/ttyUSB0 firmware.bin",
         "canfdcom-flash --yes --protocol xmodem-1k tcp://192.0.2.7:4001 firmware.bin"});
}

std::string base_name(const std::string& path) {
    return path == "-" ? "image.bin" : path.substr(path.find_last_of("/\\") + 1);
}

flash::Image load_image(const Options& options) {
    InputFile file(options.image);
    flash::Image image =
        flash::read_image(file.name(), [&] { return file.read(); }, options.gap_fill);
    const Bytes& bytes = image.bytes;
    if (bytes.size() > 1 && std::ranges::count(bytes, bytes.front()) == std::ssize(bytes)) {
        warn(fmt::format("{}: every byte is {:02X}, so it holds no program", file.name(),
                         bytes.front()));
    } else if (!image.address && flash::is_text(bytes)) {
        warn(fmt::format("{}: the file is text but not Intel HEX, so it is not converted",
                         file.name()));
    }
    return image;
}

std::string describe(const flash::Image& image, const Options& options) {
    std::string text =
        fmt::format("{}: {}, CRC-32 {:08X}", base_name(options.image),
                    count_of(image.bytes.size(), "byte"), flash::crc32_of(image.bytes));
    if (image.address) text += fmt::format(", from Intel HEX at address {:08X}", *image.address);
    if (image.gap_bytes > 0) {
        text += fmt::format(", with {} of gaps set to {:02X}", count_of(image.gap_bytes, "byte"),
                            options.gap_fill);
    }
    return text;
}

ExitStatus upgrade(const Options& options, const Settings& settings, ByteView image) {
    const std::string_view protocol = name_of(options.transfer.protocol);
    PortLink link(options.port, settings.serial);
    tell_way_to_bootloader(settings.device);
    say(fmt::format("{}: ready, waiting up to {:g} s for the bootloader to ask for the image",
                    link.name(), to_milliseconds(options.wait) / 1000));
    flash::Sender sender(link, options.transfer);
    sender.await_request(options.wait, options.keys);

    say(fmt::format("sending by {} with {}", protocol,
                    sender.check() == flash::Check::crc ? "CRC" : "checksums"));
    try {
        ProgressBar bar(image.size());
        sender.send(base_name(options.image), image, [&](std::size_t done) { bar.update(done); });
        if (!sender.close())
            warn("the receiver did not confirm the end of the session; it may have restarted");
        if (const std::string words = sender.last_words(); !words.empty())
            say("the device then said: " + words.substr(0, 200));
    } catch (const IoError& error) {
        say_all(error);
        say(fmt::format("{} of {} were acknowledged", sender.acknowledged(),
                        count_of(image.size(), "byte")));
        say("the firmware may now be incomplete; to recover, start the bootloader and flash again");
        for (const std::string_view step : advice_for(settings.device).to_recover) say(step);
        say("if that fails too, use the vendor's program");
        return ExitStatus::failed;
    }
    say(fmt::format("done: the receiver acknowledged {}, with {} sent again; nothing was read back",
                    count_of(image.size(), "byte"), count_of(sender.repeats(), "block")));
    return ExitStatus::done;
}

ExitStatus run(const Options& options) {
    // Reading a port as the image would wait for ever.
    if (names_port(options.image)) {
        throw UsageError(fmt::format("{} is a port, and the port comes first: canfdcom-flash {} {}",
                                     options.image, options.image,
                                     names_port(options.port) ? "IMAGE" : options.port));
    }
    const Settings settings = options.settings.resolve();
    if (settings.serial.data_bits != 8)
        throw UsageError("--data-bits: XMODEM and YMODEM need 8 data bits");
    const PortAddress address = parse_port_address(options.port);
    const flash::Image image = load_image(options);
    if (options.dry_run) {
        print(escape_controls(describe(image, options)) + "\n");
        return ExitStatus::done;
    }
    say(describe(image, options));
    confirm(risk, fmt::format("replace the firmware at {}", address.text), options.yes);
    return upgrade(options, settings, image.bytes);
}

}  // namespace
}  // namespace canfdcom

int main(int argc, char** argv) {
    using namespace canfdcom;
    Options options;
    return run_tool(
        {"canfdcom-flash", "Send firmware to a bootloader that speaks XMODEM or YMODEM.",
         [&](Command& command) { declare(command, options); }, [&] { return run(options); }},
        argc, argv);
}
