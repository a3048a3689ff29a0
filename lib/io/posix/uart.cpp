#include "io/posix/uart.hpp"

#include <libserialport.h>
#include <termios.h>

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "io/ports/port_kinds.hpp"
#include "io/posix/descriptor.hpp"
#include "io/posix/extras.hpp"
#include "io/posix/raw_mode.hpp"

namespace canfdcom {
namespace {

using Config = std::unique_ptr<sp_port_config, decltype(&sp_free_config)>;

// In the order of Parity.
constexpr std::array<sp_parity, 3> parities = {SP_PARITY_NONE, SP_PARITY_ODD, SP_PARITY_EVEN};

Config new_config() {
    sp_port_config* config = nullptr;
    if (sp_new_config(&config) != SP_OK) throw std::bad_alloc();
    return {config, sp_free_config};
}

void close_and_free(sp_port* port) {
    sp_close(port);
    sp_free_port(port);
}

/// Drivers report the baud that their divider gives, and a UART tolerates a little error.
bool is_close(const SerialLine& actual, SerialLine wanted) {
    const double error = std::abs(static_cast<double>(actual.baud) / wanted.baud - 1);
    wanted.baud = actual.baud;
    return error <= 0.025 && actual == wanted;
}

std::string text_or_empty(const char* text) {
    return text != nullptr ? text : "";
}

SerialPortInfo describe(const sp_port* port) {
    SerialPortInfo info{sp_get_port_name(port), text_or_empty(sp_get_port_description(port)), {}};
    int vendor = 0;
    int product = 0;
    if (sp_get_port_usb_vid_pid(port, &vendor, &product) == SP_OK) {
        info.usb = {static_cast<std::uint16_t>(vendor), static_cast<std::uint16_t>(product),
                    text_or_empty(sp_get_port_usb_manufacturer(port)),
                    text_or_empty(sp_get_port_usb_product(port)),
                    text_or_empty(sp_get_port_usb_serial(port))};
    }
    return info;
}

}  // namespace

Uart::Uart(const std::string& path, std::string name)
    : name_(std::move(name)), port_(nullptr, close_and_free) {
    sp_port* port = nullptr;
    check(sp_get_port_by_name(path.c_str(), &port), "not a serial port");
    port_.reset(port);
    check(sp_open(port, SP_MODE_READ_WRITE), "cannot open as a serial port");
    check(sp_get_port_handle(port, &descriptor_), "cannot open");
    make_raw(descriptor_, name_);
    ask_for_low_latency(descriptor_);
}

void Uart::set_serial_line(const SerialLine& line) {
    const Config config = new_config();
    sp_set_config_baudrate(config.get(), static_cast<int>(line.baud));
    sp_set_config_bits(config.get(), static_cast<int>(line.data_bits));
    sp_set_config_parity(config.get(), parities[static_cast<std::size_t>(line.parity)]);
    sp_set_config_stopbits(config.get(), static_cast<int>(line.stop_bits));
    sp_set_config_flowcontrol(config.get(), SP_FLOWCONTROL_NONE);
    check(sp_set_config(port_.get(), config.get()), "cannot set " + to_string(line));
    mark_line_errors(line.parity != Parity::none);

    // Some drivers report success and keep the old setting.
    const SerialLine actual = read_serial_line();
    if (!is_close(actual, line)) {
        throw IoError(fmt::format(
            "{}: the driver cannot do {} and stays at {}; use another setting or another adapter",
            name_, to_string(line), to_string(actual)));
    }
}

/// libserialport leaves the parity of received bytes unchecked.
void Uart::mark_line_errors(bool marked) {
    termios mode{};
    if (::tcgetattr(descriptor_, &mode) != 0) throw_system_error(name_, "cannot read its settings");
    mode.c_iflag &= ~(IGNPAR | INPCK | PARMRK);
    mode.c_iflag |= marked ? INPCK | PARMRK : IGNPAR;
    if (::tcsetattr(descriptor_, TCSANOW, &mode) != 0) throw_system_error(name_, "cannot set up");
}

SerialLine Uart::read_serial_line() {
    const Config config = new_config();
    check(sp_get_config(port_.get(), config.get()), "cannot read its settings");
    int baud = 0;
    int data_bits = 0;
    int stop_bits = 0;
    sp_parity parity = SP_PARITY_NONE;
    sp_get_config_baudrate(config.get(), &baud);
    sp_get_config_bits(config.get(), &data_bits);
    sp_get_config_stopbits(config.get(), &stop_bits);
    sp_get_config_parity(config.get(), &parity);
    return {static_cast<std::uint32_t>(baud), static_cast<unsigned>(data_bits),
            parity == SP_PARITY_ODD    ? Parity::odd
            : parity == SP_PARITY_EVEN ? Parity::even
                                       : Parity::none,
            static_cast<unsigned>(stop_bits)};
}

void Uart::drain() {
    check(sp_drain(port_.get()), "cannot write");
}

bool Uart::has_unsent_bytes() const {
    return sp_output_waiting(port_.get()) > 0;
}

void Uart::check(int result, std::string_view action) const {
    if (result == SP_ERR_FAIL) throw_system_error(name_, action);
    if (result != SP_OK) throw IoError(fmt::format("{}: {}", name_, action));
}

std::vector<SerialPortInfo> list_serial_ports() {
    sp_port** list = nullptr;
    // A container without /sys/class/tty has none.
    if (sp_list_ports(&list) != SP_OK) return {};
    const std::unique_ptr<sp_port*, decltype(&sp_free_port_list)> owner(list, sp_free_port_list);
    std::vector<SerialPortInfo> ports;
    for (; *list != nullptr; ++list) ports.push_back(describe(*list));
    std::ranges::sort(ports, {}, &SerialPortInfo::path);
    return ports;
}

}  // namespace canfdcom
