#include "capture/packets/usb_ports.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace canfdcom {
namespace {

enum DescriptorType : Byte {
    device_descriptor = 1,
    configuration_descriptor = 2,
    interface_descriptor = 4,
    endpoint_descriptor = 5,
};

constexpr std::size_t device_descriptor_size = 18;
constexpr std::size_t configuration_descriptor_size = 9;
constexpr Byte storage_class = 8;
constexpr pcap::ByteOrder usb_order;

}  // namespace

void UsbPorts::read(const UsbTransfer& transfer, const Arrival& arrival) {
    const std::pair address{transfer.bus, transfer.device};
    if (transfer.type == UsbTransfer::Type::other ||
        (devices_.size() == most_devices && !devices_.contains(address)))
        return;
    Device& device = devices_[address];
    if (transfer.type == UsbTransfer::Type::control) {
        if (transfer.is_completion) read_descriptors(transfer.data, device);
        return;
    }
    const Direction direction = transfer.is_to_host() ? Direction::received : Direction::sent;
    const bool carries_data = transfer.is_completion == transfer.is_to_host();
    if (carries_data ? transfer.length == 0 : !transfer.has_failed) return;
    Source* const source = source_of(transfer, device);
    if (source == nullptr) return;

    const auto lose = [&](const std::string& reason) {
        choice_.add(*source, {Piece::Kind::loss, direction, arrival, as_bytes(reason)});
    };
    if (!carries_data) {
        lose("a write to the device failed, so the device may not have received the last bytes");
    } else if (transfer.data.size() < transfer.length) {
        choice_.add(*source, {Piece::Kind::bytes, direction, arrival, transfer.data, Ending::open});
        lose(describe_cut(transfer.data.size(), transfer.length));
    } else {
        choice_.add(*source, {Piece::Kind::bytes, direction, arrival, transfer.data});
    }
}

void UsbPorts::read_descriptors(ByteView data, Device& device) {
    if (data.size() == device_descriptor_size && data[0] == data.size() &&
        data[1] == device_descriptor) {
        const std::pair identity{usb_order.load(data, 8, 2), usb_order.load(data, 10, 2)};
        // Another device has got the address.
        if (device.vendor_and_product.value_or(identity) != identity) device = {};
        device.vendor_and_product = identity;
        return;
    }
    if (data.size() < configuration_descriptor_size || data[0] != configuration_descriptor_size ||
        data[1] != configuration_descriptor)
        return;
    Endpoint endpoint;
    for (; data.size() >= 2 && data[0] >= 2 && data[0] <= data.size();
         data = data.subspan(data[0])) {
        if (data[1] == interface_descriptor && data[0] >= 6) {
            endpoint.interface = data[2];
            endpoint.is_storage = data[5] == storage_class;
        } else if (data[1] == endpoint_descriptor && data[0] >= 6) {
            endpoint.packet_size = usb_order.load(data, 4, 2);
            device.endpoints[data[2] & 0x8FU] = endpoint;
        }
    }
}

Source* UsbPorts::source_of(const UsbTransfer& transfer, Device& device) {
    const std::uint32_t address = transfer.endpoint & 0x8F;
    const std::uint32_t number = address & 0x0F;
    const std::size_t way = transfer.is_to_host() ? 1 : 0;
    const auto end = device.ports.end();
    auto port = std::ranges::find(device.ports, address,
                                  [&](const Port& each) { return each.endpoints[way]; });
    if (port != end) return port->source;

    Endpoint endpoint = device.endpoints[address];
    if (endpoint.is_storage || number == 0) return nullptr;
    // FTDI's chips with several ports give each the next two endpoints.
    if (!endpoint.interface && device.is_ftdi()) endpoint.interface = (number - 1) / 2;
    port = std::ranges::find_if(device.ports, [&](const Port& each) {
        return each.endpoints[way] == 0 && each.interface == endpoint.interface;
    });
    if (port == end) {
        const std::string name = fmt::format("{}.{}", transfer.bus, transfer.device);
        Source source{{name, std::to_string(transfer.device)}, "USB device " + name};
        if (const auto& identity = device.vendor_and_product) {
            source.names.push_back(fmt::format("{:04x}:{:04x}", identity->first, identity->second));
            source.description += ", ID " + source.names.back();
        }
        source.names.push_back(fmt::format("{}.{}", name, number));
        source.ftdi.is_present = device.is_ftdi() ? std::optional{true} : std::nullopt;
        port = device.ports.insert(end, {endpoint.interface, {}, choice_.open(std::move(source))});
    }
    port->endpoints[way] = address;
    if (port->source != nullptr && transfer.is_to_host())
        port->source->ftdi.packet_size = endpoint.packet_size;
    return port->source;
}

}  // namespace canfdcom
