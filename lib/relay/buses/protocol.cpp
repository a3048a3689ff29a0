#include "relay/buses/protocol.hpp"

#include <algorithm>

#include "codec/modes/slcan_line.hpp"
#include "logs/readers/candump_line.hpp"
#include "relay/buses/gvret_message.hpp"

namespace canfdcom {

const ProtocolKind& protocol_of(BusAddress::Kind bus) {
    return *std::ranges::find(protocol_kinds, bus, &ProtocolKind::bus);
}

const ProtocolKind* recognise_protocol(ByteView first) {
    using Kind = BusAddress::Kind;
    if (first[0] == gvret::binary_mode || first[0] == gvret::start)
        return &protocol_of(Kind::gvret);
    std::string_view text = as_text(first);
    text.remove_prefix(std::min(text.find_first_not_of("\r\n"), text.size()));
    const std::size_t end = text.find_first_of("\r\n");
    if (end == std::string_view::npos) return nullptr;
    const std::string_view line = text.substr(0, end);
    if (read_candump_line(line).kind == LogEntry::Kind::frame) return &protocol_of(Kind::candump);
    Frame frame;
    const bool is_slcan =
        !slcan::read_frame(line, frame) || !slcan::meaning_of_command(line).empty();
    return is_slcan ? &protocol_of(Kind::slcan) : nullptr;
}

}  // namespace canfdcom
