// usbcan: AA, type, ID (little-endian), data, 55. Nothing is escaped, so only the length frames it.

#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/modes/usbcan_packet.hpp"

namespace canfdcom {
namespace {

constexpr Byte type_base = 0xC0;
constexpr Byte type_extended = 0x20;
constexpr Byte type_remote = 0x10;
constexpr Byte type_length = 0x0F;

bool read_type(Byte type, Frame& frame) {
    frame.extended = (type & type_extended) != 0;
    frame.remote = (type & type_remote) != 0;
    frame.length = type & type_length;
    return type >= type_base && frame.length <= max_classic_length;
}

struct Format : RecordFormat {
    explicit Format(const Conversion& /*conversion*/) {}

    static bool implicates_previous(Byte first_skipped) { return first_skipped != usbcan::start; }

    [[gnu::always_inline]] static Probe probe(ByteView bytes, bool last, Frame& frame) {
        if (bytes[0] != usbcan::start) return Probe::invalid({"a frame must start with AA"});
        if (bytes.size() < 2) return Probe::partial();
        if (bytes[1] == usbcan::end) return usbcan::probe_packet(bytes);
        if (!read_type(bytes[1], frame)) return Probe::invalid({"the type byte is invalid", 1});

        const std::size_t data_start = 2 + id_size(frame.extended);
        if (bytes.size() <= data_start) return Probe::partial();
        // Traffic mixes both types of ID, so a branch on the type would be mispredicted.
        const std::uint32_t high = load_little_endian(bytes.subspan(data_start - 2).first<2>());
        frame.id = load_little_endian(bytes.subspan<2, 2>()) | high << 8 * (data_start - 4);
        if (frame.id > max_id(frame.extended))
            return Probe::invalid({id_too_large, data_start - 1});

        // Some hosts leave out the filler of a remote frame.
        if (frame.remote && frame.length > 0 && bytes[data_start] == usbcan::end) {
            const std::size_t size = data_start + 1;
            if (bytes.size() == size ? last : bytes[size] == usbcan::start)
                return Probe::frame(size);
        }

        const std::size_t end = data_start + frame.length;
        if (bytes.size() <= end) return Probe::partial();
        if (bytes[end] != usbcan::end) return Probe::invalid({"the frame does not end in 55", end});
        read_classic_data(bytes.subspan(data_start), frame);
        return Probe::frame(end + 1);
    }
};

class UsbcanEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (!require_classic(frame, tag)) return;
        std::array<Byte, 15> record{
            usbcan::start, static_cast<Byte>(type_base | (frame.extended ? type_extended : 0) |
                                             (frame.remote ? type_remote : 0) | frame.length)};
        store_little_endian(std::span{record}.subspan<2, 4>(), frame.id);
        const std::size_t data_start = 2 + id_size(frame.extended);
        if (!frame.remote) std::memcpy(&record[data_start], frame.data.data(), max_classic_length);
        record[data_start + frame.length] = usbcan::end;
        send({record.data(), data_start + frame.length + 1});
    }
};

Fields explain_usbcan(const Conversion& /*conversion*/, Flow /*flow*/, ByteView record) {
    if (record.size() < 2 || record[0] != usbcan::start) return {};
    if (record[1] == usbcan::end) return usbcan::explain_packet(record);
    FieldList fields(record);
    fields.add(1, "start");
    Frame frame;
    if (!read_type(record[1], frame)) return fields.take();
    fields.add(1, fmt::format("type: {}, {}, {}", frame.extended ? "extended" : "standard",
                              frame.remote ? "remote" : "data", count_of(frame.length, "byte")));
    fields.add_id(id_size(frame.extended), load_little_endian, frame.extended);
    const bool lacks_filler = frame.remote && fields.rest().size() == 1;
    if (!lacks_filler) fields.add(frame.length, frame.remote ? "filler" : "data");
    fields.add_expected("end", usbcan::end);
    return fields.take();
}

constexpr const char* layout_text = R"(# The frames of the mode usbcan.
format = 1
record = [
  { constant = "AA" },
  { size = 1, fixed = { bits = "7-6", value = 3 }, extended = 5, remote = 4, length = "3-0" },
  { size = 2, order = "little", id = "all", if-extended = { size = 4 } },
  { data = "exact", remote-filler = true },
  { constant = "55" },
]
)";

}  // namespace

const Mode modes::usbcan = {
    .name = "usbcan",
    .make_decoder = construct<RecordScanner<Format>>,
    .make_encoder = construct<UsbcanEncoder>,
    .explain = explain_usbcan,
    .detection = Detection{.weigh = always(24)},
    .as_layout = always(layout_text),
};

}  // namespace canfdcom
