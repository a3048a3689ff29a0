#include "devices/modbus_hub/protocol.hpp"

#include <algorithm>

#include "base/strings.hpp"
#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom::hub {
namespace {

constexpr std::size_t id_size = 4;

Byte byte_of(bool flag) {
    return flag ? 1 : 0;
}

void append_number(Bytes& data, std::uint32_t number) {
    data.resize(data.size() + 4);
    store_big_endian(std::span(data).last(4), number);
}

/// The size of the Modbus message that `bytes` start with, or 0.
std::size_t message_size(ByteView bytes) {
    for (const std::size_t size : modbus::allowed_lengths(bytes)) {
        if (size <= bytes.size() && modbus::is_message(bytes.first(size))) return size;
    }
    return 0;
}

bool may_be_unfinished_message(ByteView bytes) {
    return std::ranges::max(modbus::allowed_lengths(bytes)) > bytes.size();
}

}  // namespace

Byte rate_code(std::uint32_t bitrate) {
    return static_cast<Byte>(std::ranges::find(bitrates, bitrate) - bitrates.begin());
}

bool is_version(std::string_view text) {
    return !text.empty() && text.size() <= most_packet_data &&
           std::ranges::all_of(text, is_printable);
}

Bytes login_data(const CanSettings& settings) {
    return {login_mark, byte_of(settings.extended), byte_of(settings.single_shot),
            rate_code(settings.bitrate)};
}

std::optional<CanSettings> parse_login(ByteView data) {
    if (data.size() != 4 || data[0] != login_mark) return std::nullopt;
    if (data[1] > 1 || data[2] > 1 || data[3] >= bitrates.size()) return std::nullopt;
    return CanSettings{data[1] == 1, data[2] == 1, bitrates[data[3]]};
}

Bytes heartbeat_data(const Heartbeat& heartbeat) {
    Bytes data(1 + heartbeat.status.size(), heartbeat_mark);
    std::ranges::copy(heartbeat.status, data.begin() + 1);
    append(data, heartbeat.monitored);
    return data;
}

std::optional<Heartbeat> parse_heartbeat(ByteView data) {
    Heartbeat heartbeat;
    if (data.size() <= heartbeat.status.size() || data[0] != heartbeat_mark) return std::nullopt;
    std::ranges::copy(data.subspan(1, heartbeat.status.size()), heartbeat.status.begin());
    append(heartbeat.monitored, data.subspan(1 + heartbeat.status.size()));
    return heartbeat;
}

Bytes detected_data(const DetectedNode& node) {
    return {byte_of(node.extended), node.id, rate_code(node.bitrate)};
}

std::optional<DetectedNode> parse_detected(ByteView data) {
    if (data.size() != 3 || data[0] > 1 || data[2] >= bitrates.size()) return std::nullopt;
    return DetectedNode{data[0] == 1, data[1], bitrates[data[2]]};
}

Bytes serial_line_data(const SerialLine& line) {
    Bytes data;
    append_number(data, line.baud);
    data.push_back(static_cast<Byte>(line.parity));
    return data;
}

std::optional<SerialLine> parse_serial_line(ByteView data) {
    if (data.size() != 5 || data[4] >= parity_names.size()) return std::nullopt;
    const std::uint32_t baud = load_big_endian(data.first(4));
    return SerialLine{.baud = std::ranges::contains(bauds, baud) ? baud : factory_line.baud,
                      .parity = static_cast<Parity>(data[4])};
}

Bytes filter_data(const IdList& list) {
    Bytes data = {0, 0};
    for (const bool extended : {false, true}) {
        for (const IdRule& rule : list) {
            if (rule.extended != extended) continue;
            ++data[byte_of(extended)];
            append_number(data, rule.id);
        }
    }
    return data;
}

std::optional<IdList> parse_filter(ByteView data) {
    if (data.size() < 2 || data.size() != 2 + id_size * (data[0] + data[1])) return std::nullopt;
    IdList list;
    for (ByteView ids = data.subspan(2); !ids.empty(); ids = ids.subspan(id_size)) {
        const bool extended = list.size() >= data[0];
        const std::uint32_t id = load_big_endian(ids.first(id_size));
        if (id > max_id(extended)) return std::nullopt;
        list.push_back(IdRule::single(id, extended));
    }
    return list;
}

std::vector<FoundPacket> find_packets(ByteView bytes) {
    std::vector<FoundPacket> found;
    bool doubtful = false;
    while (!bytes.empty()) {
        std::size_t size = packet_size(bytes);
        if (size > 0) {
            found.push_back({bytes.first(size), doubtful});
        } else {
            size = message_size(bytes);
            doubtful = doubtful || (size == 0 && may_be_unfinished_message(bytes));
        }
        bytes = bytes.subspan(std::max<std::size_t>(size, 1));
    }
    return found;
}

}  // namespace canfdcom::hub
