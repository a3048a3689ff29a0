#pragma once

#include <array>
#include <map>
#include <utility>
#include <vector>

#include "capture/packets/source_choice.hpp"
#include "capture/packets/usb_transfer.hpp"

namespace canfdcom {

/// Sorts USB transfers into serial ports. A port is a pair of bulk endpoints, one each way.
class UsbPorts {
public:
    explicit UsbPorts(SourceChoice& choice) : choice_(choice) {}

    void read(const UsbTransfer& transfer, const Arrival& arrival);

private:
    static constexpr std::size_t most_devices = 1024;

    /// What the descriptors say, if they were captured.
    struct Endpoint {
        std::optional<std::uint32_t> interface;
        std::size_t packet_size = 0;
        bool is_storage = false;
    };

    struct Port {
        std::optional<std::uint32_t> interface;
        std::array<std::uint32_t, 2> endpoints{};  // from the host and to it; 0 until it is used
        Source* source = nullptr;
    };

    struct Device {
        std::optional<std::pair<std::uint32_t, std::uint32_t>> vendor_and_product;
        std::map<std::uint32_t, Endpoint> endpoints;
        std::vector<Port> ports;

        bool is_ftdi() const {
            return vendor_and_product && vendor_and_product->first == FtdiStatus::vendor;
        }
    };

    static void read_descriptors(ByteView data, Device& device);
    Source* source_of(const UsbTransfer& transfer, Device& device);

    SourceChoice& choice_;
    std::map<std::pair<std::uint32_t, std::uint32_t>, Device> devices_;
};

}  // namespace canfdcom
