#include "settings/device.hpp"

#include <algorithm>

#include "base/values.hpp"
#include "codec/modes/modbus/hub_packet.hpp"
#include "codec/modes/usbcan_packet.hpp"

namespace canfdcom {
namespace {

constexpr std::array<std::string_view, 8> common_keys = {
    "device", "baud", "data-bits", "parity", "stop-bits", "bitrate", "extended", "mode"};

constexpr std::array<std::uint32_t, 1> module_bauds = {115200};
constexpr Rates classic_bitrates = {.least = 5'000, .most = 1'000'000};

std::vector<Device> make_table() {
    using enum Mode;
    return {
        {.name = "canfdcom",
         .product = "ZLG CANFDCOM-100IE",
         .modes = {transparent, transparent_id, fixed13, fixed69, modbus},
         .keys = {"line", "data-bitrate", "fd", "brs", "fd-standard", "id", "termination",
                  "direction", "with-info", "with-id", "id-offset", "id-length", "gap",
                  "forward-interval", "allow"},
         .bauds = {.least = 1200, .most = 921'600},
         .formats = {"8N1", "8E1", "8O1", "8N2", "8E2", "8O2", "7N1", "7E1", "7O1", "7N2", "7E2",
                     "7O2"},
         .bitrates = classic_bitrates,
         .longest_serial_frame = 5000,
         .most_listed_ids = 64,
         .lists_ranges = true,
         .paced_flow = Flow::to_can},
        {.name = "can232",
         .product = "iTEK CAN232/485",
         .dialect = {Dialect::InfoBits::self_receive, true, true},
         .modes = {transparent, transparent_id, fixed13, modbus, modbus_slave},
         .keys = {"line", "btr", "id", "direction", "with-info", "with-id", "id-offset",
                  "id-length", "gap", "code", "mask", "dual", "address", "heartbeat", "send",
                  "receive"},
         .bauds = {.least = 600, .most = 115'200},
         .formats = {"8N1", "8E1", "8O1", "8N2"},
         .bitrates = classic_bitrates,
         .longest_serial_frame = 255,
         .most_frames_per_second = 800},
        {.name = "can-module",
         .product = "CAN module of a serial device server",
         .dialect = {Dialect::InfoBits::nothing, false, true},
         .modes = {transparent, transparent_id, fixed13, modbus},
         .keys = {"id", "direction", "with-info", "with-id", "id-offset", "id-length", "gap",
                  "forward-interval", "allow"},
         .bauds = {.listed = module_bauds},
         .formats = {"8N1"},
         .factory_baud = 115'200,
         .bitrates = classic_bitrates,
         .most_listed_ids = 10,
         .lists_ranges = true,
         .paced_flow = Flow::from_can},
        {.name = "modbus-hub",
         .product = "CAN-485 Modbus-RTU HUB",
         .modes = {modbus_hub},
         .implied_mode = modbus_hub,
         .keys = {"single-shot", "allow"},
         .bauds = {.listed = hub::bauds},
         .formats = {"8N1", "8E1", "8O1"},
         .factory_baud = 57'600,
         .bitrates = {.listed = hub::bitrates},
         .factory_bitrate = 500'000,
         .factory_single_shot = true,
         .longest_serial_frame = 29,
         .most_listed_ids = 62,
         .access = Access::read_and_write},
        {.name = "usb-can-a",
         .product = "Waveshare USB-CAN-A, Seeed USB-CAN Analyzer",
         .modes = {usbcan, usbcan20},
         .implied_mode = usbcan,
         .keys = {"single-shot", "listen-only", "loopback", "allow", "block", "code", "mask",
                  "extended-only"},
         .bauds = {.listed = usbcan::bauds},
         .formats = {"8N1"},
         .factory_baud = 2'000'000,
         .bitrates = {.listed = usbcan::bitrates},
         .most_listed_ids = usbcan::most_listed_ids,
         .access = Access::write_only},
    };
}

}  // namespace

bool Rates::allows(std::uint32_t rate) const {
    return listed.empty() ? rate >= least && rate <= most : std::ranges::count(listed, rate) > 0;
}

bool Device::has_key(std::string_view key) const {
    return std::ranges::count(common_keys, key) > 0 || std::ranges::count(keys, key) > 0;
}

bool Device::has_mode(Mode mode) const {
    return std::ranges::count(modes, mode) > 0;
}

std::span<const Device> all_devices() {
    static const std::vector<Device> table = make_table();
    return table;
}

const Device& find_device(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Device& device : all_devices()) names.push_back(device.name);
    return all_devices()[parse_choice(name, names)];
}

}  // namespace canfdcom
