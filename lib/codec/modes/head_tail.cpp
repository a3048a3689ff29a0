// head-tail: head, length, type, ID (big-endian), data, tail. The length counts type, ID and data.

#include <map>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/detect/identify.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/modes/head_tail_packet.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t length_at = 1;
constexpr std::size_t type_at = 2;
constexpr std::size_t id_at = 3;
constexpr std::size_t uncounted = 3;  // head, length and tail

/// Vendors mark an extended frame with 08 or with 80, and we read both.
constexpr bool is_type(Byte type) {
    return (type & ~0x88) == 0 && type != 0x88;
}

[[gnu::always_inline]] inline Probe probe_body(ByteView bytes, Frame& frame) {
    if (bytes.size() <= type_at) return Probe::partial();
    if (!is_type(bytes[type_at])) return Probe::invalid({"the type is not 00, 08 or 80", type_at});
    frame.extended = bytes[type_at] != 0;
    const std::size_t data_at = id_at + id_size(frame.extended);
    const std::size_t size = bytes[length_at] + uncounted;
    if (size <= data_at || size > data_at + max_classic_length + 1) {
        return Probe::invalid(
            {"the length byte is too small or too large for this frame type", length_at});
    }
    if (bytes.size() < size) return Probe::partial();
    // Traffic mixes both types of ID, so a branch on the type would be mispredicted.
    const std::uint32_t low = load_big_endian(bytes.subspan(data_at - 2).first<2>());
    frame.id = low | load_big_endian(bytes.subspan<id_at, 2>()) << 8 * (data_at - id_at - 2);
    if (frame.id > max_id(frame.extended)) return Probe::invalid({id_too_large, id_at});
    frame.length = static_cast<Byte>(size - 1 - data_at);
    return Probe::frame(size);
}

class Format : public RecordFormat {
public:
    static constexpr Pause decides_at = Pause::gap;

    explicit Format(const Conversion& conversion)
        : head_(conversion.head.value_or(0)),
          tail_(conversion.tail.value_or(0)),
          looks_ahead_(head_ == tail_ && conversion.role != Role::converter) {}

    bool implicates_previous(Byte first_skipped) const { return first_skipped != head_; }

    [[gnu::always_inline]] Probe probe(ByteView bytes, bool last, Frame& frame) const {
        if (head_tail::may_start_packet(bytes)) return head_tail::probe_packet(bytes);
        if (bytes[0] != head_) return Probe::invalid({"a frame must start with the head byte"});
        const Probe body = probe_body(bytes, frame);
        if (!body.is_record()) return body;
        const std::size_t end = body.size - 1;
        if (bytes[end] != tail_)
            return Probe::invalid({"the frame does not end in the tail byte", end});
        read_classic_data(bytes.subspan(end - frame.length), frame);
        return looks_ahead_ ? check_tail_is_no_head(bytes, body.size, last) : body;
    }

private:
    /// Where head and tail are the same, a frame that lost a byte ends in the head of the next.
    Probe check_tail_is_no_head(ByteView bytes, std::size_t size, bool last) const {
        const ByteView from_tail = bytes.subspan(size - 1);
        if (from_tail.size() > 1 && from_tail[1] == head_) return Probe::frame(size);
        Frame unused;
        const Probe next = probe_body(from_tail, unused);
        if (next.verdict == Probe::Verdict::partial && !last) return next;
        if (!next.is_record() || from_tail[next.size - 1] != tail_) return Probe::frame(size);
        if (bytes[size - 2] == tail_) {
            return Probe::invalid(
                {"the frame is too short; its last byte is the head of the next frame", size - 1});
        }
        // The lost byte was this tail or that head, so both frames are whole.
        Probe shortened = Probe::frame(size - 1);
        shortened.flaw.reason = "a head or a tail is missing between two frames";
        return shortened;
    }

    Byte head_;
    Byte tail_;
    bool looks_ahead_;
};

class HeadTailEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (!require_classic(frame, tag) || !require_data_frame(frame, tag)) return;
        const std::size_t data_at = id_at + id_size(frame.extended);
        const std::size_t size = data_at + frame.length + 1;
        std::array<Byte, 16> record{conversion().head.value_or(0),
                                    static_cast<Byte>(size - uncounted),
                                    frame.extended ? conversion().dialect.extended_type : Byte{0}};
        store_big_endian(std::span{record}.subspan<id_at, 4>(),
                         frame.extended ? frame.id : frame.id << 16);
        std::memcpy(&record[data_at], frame.data.data(), max_classic_length);
        record[size - 1] = conversion().tail.value_or(0);
        send({record.data(), size});
    }
};

Fields explain_head_tail(const Conversion& conversion, Flow /*flow*/, ByteView record) {
    if (record.size() <= length_at) return {};
    if (head_tail::may_start_packet(record)) return head_tail::explain_packet(record);
    if (record[0] != conversion.head) return {};
    FieldList fields(record);
    fields.add(1, "head");
    fields.add(1, fmt::format("length: {} of type, ID and data", count_of(record[1], "byte")));
    if (record.size() <= type_at || !is_type(record[type_at])) return fields.take();
    const bool extended = record[type_at] != 0;
    fields.add(1, extended ? "type: extended" : "type: standard");
    if (record[length_at] <= id_size(extended)) return fields.take();
    fields.add_id(id_size(extended), load_big_endian, extended);
    fields.add(record[length_at] - 1 - id_size(extended), "data");
    fields.add_expected("tail", conversion.tail.value_or(0));
    return fields.take();
}

std::optional<Message> missing_delimiters(const Conversion& conversion) {
    if (conversion.head && conversion.tail) return {};
    return Message("head-tail needs the head and tail bytes that the converter is set to",
                   {"give-delimiters"});
}

/// `base` with each pair of head and tail that is worth a trial. One that it has is kept.
std::vector<Conversion> likely_delimiters(std::span<const Sample> samples, Conversion base) {
    if (base.head && base.tail) return {base};

    // Each place that could be a record, with the same head or nothing after it, casts a vote.
    using Delimiters = std::pair<Byte, Byte>;
    std::map<Delimiters, std::size_t> votes;
    Frame unused;
    for (const Sample& sample : samples) {
        for (ByteView rest = sample.bytes; !rest.empty(); rest = rest.subspan(1)) {
            const std::size_t size = probe_body(rest, unused).size;
            if (size == 0 || (size < rest.size() && rest[size] != rest[0])) continue;
            const Byte head = rest[0];
            const Byte tail = rest[size - 1];
            if (base.head.value_or(head) != head || base.tail.value_or(tail) != tail) continue;
            // Zeros are the padding of other modes.
            if (head != 0 || tail != 0) ++votes[{head, tail}];
        }
    }

    // Frames that repeat can be read with several pairs. Their trials show whether one is better.
    constexpr std::size_t most_trials = 4;
    std::vector<std::pair<Delimiters, std::size_t>> ranking(votes.begin(), votes.end());
    std::ranges::stable_sort(ranking, std::greater{}, [](const auto& row) { return row.second; });
    std::vector<Conversion> likely;
    for (const auto& [delimiters, count] : ranking) {
        if (likely.size() == most_trials || 4 * count < 3 * ranking.front().second) break;
        std::tie(base.head, base.tail) = delimiters;
        likely.push_back(base);
    }
    return likely;
}

std::string layout_of(const Conversion& conversion) {
    return fmt::format(R"(# The frames of the mode head-tail.
format = 1
record = [
  {{ constant = "{:02X}" }},
  {{ size = 1, length = "all", counts = [3, 5] }},
  {{ size = 1, extended = {{ bits = "all", no = 0, yes = 0x{:02X} }} }},
  {{ size = 2, id = "all", if-extended = {{ size = 4 }} }},
  {{ data = "exact" }},
  {{ constant = "{:02X}" }},
]
)",
                       conversion.head.value_or(0), conversion.dialect.extended_type,
                       conversion.tail.value_or(0));
}

}  // namespace

const Mode modes::head_tail = {
    .name = "head-tail",
    .keys = {"head", "tail"},
    .missing = missing_delimiters,
    .make_decoder = construct<RecordScanner<Format>>,
    .make_encoder = construct<HeadTailEncoder>,
    .explain = explain_head_tail,
    .detection =
        Detection{
            .proof = Detection::Proof::delimiters, .weigh = always(24), .guess = likely_delimiters},
    .as_layout = layout_of,
};

}  // namespace canfdcom
