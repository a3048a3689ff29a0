#include "relay/buses/bus.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "relay/buses/protocol.hpp"

namespace canfdcom {

BusAddress parse_bus_address(const std::string& text) {
    if (text == "-") return {};
    for (const ProtocolKind& protocol : protocol_kinds) {
        if (!text.starts_with(protocol.prefix)) continue;
        return {protocol.bus, text, parse_port_address(text.substr(protocol.prefix.size()))};
    }
    if (text.contains('#'))
        throw UsageError(fmt::format("{}: not a bus", cite(text)), {"send-frame", text});
    if (text.ends_with(".toml"))
        throw UsageError(fmt::format("{}: not a bus; give a profile with -p", cite(text)));
    if (text.empty() || text.find_first_of("/:") != std::string::npos) {
        throw UsageError(
            fmt::format("{}: not a bus; give -, a SocketCAN interface such as can0, slcan:PORT, "
                        "gvret:PORT or candump:PORT",
                        cite(text)));
    }
    return {BusAddress::Kind::socketcan, text};
}

std::unique_ptr<Bus> open_bus(const BusAddress& address, const BusOptions& options, Hub& hub) {
    switch (address.kind) {
        case BusAddress::Kind::standard: return open_standard_bus(address, options, hub);
        case BusAddress::Kind::socketcan: return open_socketcan_bus(address, hub);
        default: return open_client_bus(address, options, hub);
    }
}

}  // namespace canfdcom
