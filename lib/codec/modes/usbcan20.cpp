// usbcan20: AA 55 01, type, format, ID (little-endian), length, 8 data bytes, 00, checksum.

#include "base/format.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/modes/usbcan_packet.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t type_at = 3;
constexpr std::size_t format_at = 4;
constexpr std::size_t id_at = 5;
constexpr std::size_t length_at = 9;
constexpr std::size_t data_at = 10;
constexpr std::size_t reserved_at = 18;
constexpr auto frame_packet = static_cast<Byte>(usbcan::PacketType::frame);

// Type and format say no (standard, data) as 1 and yes (extended, remote) as 2.
constexpr Byte no = 1;
constexpr Byte yes = 2;

struct Format : RecordFormat {
    explicit Format(const Conversion& /*conversion*/) {}

    static Probe probe(ByteView bytes, bool /*last*/, Frame& frame) {
        constexpr std::string_view bad_start = "a record must start with AA 55";
        if (bytes[0] != usbcan::start) return Probe::invalid({bad_start});
        if (bytes.size() < 3) return Probe::partial();
        if (bytes[1] != usbcan::end) return Probe::invalid({bad_start, 1});
        if (bytes[2] != frame_packet) return usbcan::probe_packet(bytes);
        if (bytes.size() < usbcan::packet_size) return Probe::partial();

        const ByteView record = bytes.first<usbcan::packet_size>();
        if (usbcan::checksum_of(record) != record.back()) {
            return Probe::invalid(wrong_checksum(record.size() - 1));
        }
        for (const std::size_t at : {type_at, format_at}) {
            if (record[at] != no && record[at] != yes) {
                return Probe::invalid({"the frame's type and format must each be 1 or 2", at});
            }
        }
        frame.extended = record[type_at] == yes;
        frame.remote = record[format_at] == yes;
        frame.id = load_little_endian(record.subspan<id_at, 4>());
        frame.length = record[length_at];
        if (frame.id > max_id(frame.extended)) return Probe::invalid({id_too_large, id_at + 3});
        if (frame.length > max_classic_length) {
            return Probe::invalid({length_over_8, length_at});
        }
        if (record[reserved_at] != 0) {
            return Probe::invalid({"the reserved byte is not 00", reserved_at});
        }
        std::memcpy(frame.data.data(), &record[data_at], max_classic_length);
        return Probe::frame(record.size());
    }
};

class Usbcan20Encoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (!require_classic(frame, tag)) return;
        std::array<Byte, usbcan::packet_size> record{usbcan::start, usbcan::end, frame_packet,
                                                     frame.extended ? yes : no,
                                                     frame.remote ? yes : no};
        store_little_endian(std::span{record}.subspan<id_at, 4>(), frame.id);
        record[length_at] = frame.length;
        std::memcpy(&record[data_at], frame.data.data(), frame.payload().size());
        record.back() = usbcan::checksum_of(record);
        send(record);
    }
};

Fields explain_usbcan20(const Conversion& /*conversion*/, Flow /*flow*/, ByteView record) {
    if (record.size() < 3 || record[0] != usbcan::start || record[1] != usbcan::end) return {};
    if (record[2] != frame_packet) return usbcan::explain_packet(record);
    FieldList fields(record);
    fields.add(2, "start");
    fields.add(1, "type: frame");
    if (record.size() < usbcan::packet_size) return fields.take();
    const bool remote = record[format_at] == yes;
    fields.add(1, record[type_at] == yes ? "extended" : "standard");
    fields.add(1, remote ? "remote frame" : "data frame");
    fields.add_id(4, load_little_endian, record[type_at] == yes);
    fields.add(1, fmt::format("length {}", record[length_at]));
    fields.add_padded_data(remote ? 0 : record[length_at]);
    fields.add(1, "reserved");
    fields.add_expected("checksum", usbcan::checksum_of(record.first<usbcan::packet_size>()));
    return fields.take();
}

constexpr const char* layout_text = R"(# The frames of the mode usbcan20.
format = 1
record = [
  { constant = "AA 55" },
  { constant = "01" },
  { size = 1, extended = { bits = "all", no = 1, yes = 2 } },
  { size = 1, remote = { bits = "all", no = 1, yes = 2 } },
  { size = 4, order = "little", id = "all" },
  { size = 1, length = "all" },
  { data = 8 },
  { constant = "00" },
  { check = "sum", covers = [2, 8] },
]
)";

}  // namespace

const Mode modes::usbcan20 = {
    .name = "usbcan20",
    .make_decoder = construct<RecordScanner<Format>>,
    .make_encoder = construct<Usbcan20Encoder>,
    .explain = explain_usbcan20,
    .detection = Detection{.weigh = always(50)},
    .as_layout = always(layout_text),
};

}  // namespace canfdcom
