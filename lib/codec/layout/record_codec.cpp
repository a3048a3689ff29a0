#include "codec/layout/record_codec.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"

namespace canfdcom::layout {
namespace {

constexpr Byte no_length = 0xFF;

std::string mismatch_of(const std::vector<Part>& parts, std::size_t index) {
    if (parts[index].kind != Part::Kind::constant)
        return fmt::format("a fixed or unused bit of part {} is wrong", index + 1);
    const std::string bytes = to_hex(parts[index].constant);
    if (index == 0) return "a record must start with " + bytes;
    if (index + 1 == parts.size()) return "the record does not end in " + bytes;
    return fmt::format("part {} is not {}", index + 1, bytes);
}

/// They outlive every decoder, as the events that name them may.
std::span<const std::string> names_of_channels() {
    static const auto names = [] {
        std::array<std::string, 256> all;
        for (std::size_t i = 0; i < all.size(); ++i) all[i] = fmt::format("can{}", i);
        return all;
    }();
    return names;
}

bool agrees(ByteView bytes, ByteView wanted) {
    const std::size_t size = std::min(bytes.size(), wanted.size());
    return std::ranges::equal(bytes.first(size), wanted.first(size));
}

}  // namespace

RecordCodec::RecordCodec(Format format, std::optional<bool> extended)
    : shapes_{Shape(format, false), Shape(format, true)}, format_(std::move(format)) {
    const std::vector<Part>& parts = format_.record;
    const Shape& shape = shapes_[0];
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].if_extended) selector_ = shape.extended;
        unit_ = std::max(unit_, parts[i].unit);
        mismatches_.push_back(mismatch_of(parts, i));
    }
    const Part& data = *std::ranges::find(parts, Part::Kind::data, &Part::kind);
    is_exact_ = data.is_exact_data();
    // A length that counts bytes must agree with them, in a remote frame too.
    const bool is_counted =
        std::ranges::any_of(parts, [](const Part& part) { return part.counts.has_value(); });
    omits_remote_data_ = is_exact_ && shape.remote && !data.has_remote_filler && !is_counted;
    has_remote_length_ = !is_counted || data.has_remote_filler;
    has_dlc_ = format_.part_with(Meaning::dlc).has_value();
    // Without a flag, only a record with room for more than 8 bytes can mean CAN FD.
    can_be_fd_ = shape.fd || shape.brs || (is_exact_ ? has_dlc_ : data.size > max_classic_length);
    longest_data_ = std::min(max_length(can_be_fd_), is_exact_ ? max_fd_length : data.size);
    constant_length_ = shape.length ? 0 : data.size;
    reach_ = std::max(shape.size, shapes_[1].size) + (is_exact_ ? longest_data_ : 0) + word_size;

    first_extended_id_ = extended ? 0 : max_standard_id + 1;
    if (shape.extended || extended == false) first_extended_id_ = ~std::uint64_t{0};

    for (std::size_t value = 0; value < lengths_.size(); ++value) {
        const auto length = has_dlc_ && value < length_of_dlc.size() ? length_of_dlc[value] : value;
        const bool is_valid =
            has_dlc_ ? value < length_of_dlc.size() : is_valid_length(value, true);
        lengths_[value] = is_valid ? static_cast<Byte>(length) : no_length;
    }
    if (shape.time) most_ticks_ = WrappingClock::latest / unit_;
    if (shape.time.most < most_ticks_)
        period_ = static_cast<std::int64_t>(shape.time.most + 1) * unit_;
    if (shape.bus) channel_names_ = names_of_channels();
    set_traits();
}

void RecordCodec::set_traits() {
    if (format_.escape) {
        for (const Byte byte : format_.escape->before) traits_[byte] |= escaped;
    }
    for (std::size_t index = 0; index < 2; ++index) {
        for (std::size_t byte = 0; byte < traits_.size(); ++byte) {
            const auto starts_skip = [&](const Skip& skip) {
                return index >= skip.starts.size() || skip.starts[index] == byte;
            };
            const auto starts_record = [&](const Shape& shape) {
                const bool has_moved =
                    index >= shape.data_at || is_escaped(0) || is_escaped(shape.part_at(index, 0));
                return has_moved || (byte & shape.mask[index]) == shape.value[index];
            };
            const int traits = (std::ranges::any_of(format_.skip, starts_skip) ? skips : 0) |
                               (std::ranges::any_of(shapes_, starts_record) ? records : 0);
            traits_[byte] |= static_cast<Byte>(traits << index);
        }
    }
}

std::size_t RecordCodec::marked_bits() const {
    std::size_t size = 0;
    for (const Part& part : format_.record) {
        if (part.kind == Part::Kind::check) size += size_of(part.check);
        if (!all_zero(part.constant)) size += part.constant.size();
    }
    return 8 * size;
}

bool RecordCodec::is_sealed() const {
    const auto data = std::ranges::find(format_.record, Part::Kind::data, &Part::kind);
    return std::any_of(data, format_.record.end(), [](const Part& part) {
        return part.kind == Part::Kind::check || !all_zero(part.constant);
    });
}

bool RecordCodec::is_escaped(std::size_t part) const {
    return format_.escape && format_.escape->covers.contains(part);
}

bool RecordCodec::has_escapes(const Shape& shape, const Byte* record, std::size_t data_size) const {
    const PartRange covers = format_.escape->covers;
    const Byte* const end = record + shape.starts[covers.last + 1].with(data_size);
    unsigned traits = 0;
    for (const Byte* at = record + shape.starts[covers.first].with(data_size); at != end; ++at)
        traits |= traits_[*at];
    return (traits & escaped) != 0;
}

Probe RecordCodec::probe(ByteView bytes, Frame& frame) const {
    if (const std::size_t size = read_quickly(bytes, frame)) return Probe::frame(size);
    if (!may_start(bytes.first(1))) return Probe::invalid({mismatches_[0]});
    if (const std::optional<Probe> skip = probe_skip(bytes)) return *skip;
    Gathered record;
    const Probe extent = gather(bytes, record, true);
    if (!extent.is_record()) return extent;
    const Byte* const plain = record.bytes.data();
    const Fault fault = read(shape_of(plain), plain, record.data_size, frame);
    if (fault == Fault::none) return extent;
    Flaw flaw = flaw_of(fault, record);
    flaw.culprit = place_in(bytes, record, flaw.culprit);
    return Probe::invalid(flaw);
}

std::optional<Probe> RecordCodec::probe_skip(ByteView bytes) const {
    for (const Skip& skip : format_.skip) {
        if (!agrees(bytes, skip.starts)) continue;
        if (bytes.size() < skip.size) return Probe::partial();
        if (agrees(bytes.subspan(skip.size - skip.ends.size()), skip.ends))
            return Probe::packet(skip.size);
    }
    return std::nullopt;
}

Probe RecordCodec::gather(ByteView bytes, Gathered& record, bool is_strict) const {
    std::size_t at = 0;
    for (; record.parts < format_.record.size(); ++record.parts) {
        if (const std::optional<Probe> end = gather_part(bytes, at, record, is_strict)) return *end;
    }
    return Probe::frame(at);
}

std::optional<Probe> RecordCodec::gather_part(ByteView bytes, std::size_t& at, Gathered& record,
                                              bool is_strict) const {
    const Part& part = format_.record[record.parts];
    const Shape& shape = shape_of(record.bytes.data());
    if (part.is_exact_data()) {
        const std::size_t data_size = data_size_of(shape, record.bytes.data());
        if (data_size > longest_data_) {
            Flaw flaw = flaw_of(Fault::length, record);
            flaw.culprit = place_in(bytes, record, flaw.culprit);
            return Probe::invalid(flaw);
        }
        record.data_size = data_size;
    }
    // The constant bits of a part with a variant may depend on a flag that has not come yet.
    const bool has_constants = is_strict && !part.if_extended && part.kind != Part::Kind::data;
    const bool may_escape = is_escaped(record.parts);
    const std::size_t end = shape.starts[record.parts + 1].with(record.data_size);
    for (; record.size < end; ++record.size, ++at) {
        const bool has_escape =
            may_escape && at < bytes.size() && bytes[at] == format_.escape->byte;
        if (has_escape) ++at;
        if (at >= bytes.size()) return Probe::partial();
        const Byte byte = bytes[at];
        if (may_escape && has_escape != ((traits_[byte] & escaped) != 0))
            return Probe::invalid({"an escape byte is missing or out of place", at});
        const std::size_t index = record.size - record.data_size;
        if (has_constants && (byte & shape.mask[index]) != shape.value[index])
            return Probe::invalid({mismatches_[record.parts], at});
        record.bytes[record.size] = byte;
    }
    return std::nullopt;
}

std::size_t RecordCodec::place_in(ByteView bytes, const Gathered& record, std::size_t index) const {
    if (!format_.escape) return index;
    const Shape& shape = shape_of(record.bytes.data());
    std::size_t at = 0;
    for (std::size_t i = 0; i < index && at < bytes.size(); ++i, ++at) {
        if (is_escaped(shape.part_at(i, record.data_size)) && bytes[at] == format_.escape->byte)
            ++at;
    }
    return std::min(at, bytes.size());
}

Flaw RecordCodec::flaw_of(Fault fault, const Gathered& record) const {
    const Byte* const plain = record.bytes.data();
    const Shape& shape = shape_of(plain);
    const std::size_t data_size = record.data_size;
    const auto is_bad_flag = [&](const Slot& slot) {
        return slot.read(plain, data_size) != slot.no && slot.read(plain, data_size) != slot.yes;
    };
    switch (fault) {
        case Fault::constant:
            for (const ConstantWord& word : shape.constants) {
                const std::size_t at = word.place.with(data_size);
                const std::uint64_t wrong = (load_word(plain + at) & word.mask) ^ word.value;
                const std::size_t culprit = at + std::countr_zero(wrong) / 8;
                if (wrong != 0) return {mismatches_[shape.part_at(culprit, data_size)], culprit};
            }
            break;
        case Fault::check:
            for (const CheckStep& step : shape.checks) {
                if (step.expected(plain, data_size) != step.found(plain, data_size))
                    return wrong_checksum(step.at.with(data_size));
            }
            break;
        case Fault::flag:
            for (const Slot& slot : {shape.extended, shape.remote, shape.fd, shape.brs}) {
                if (is_bad_flag(slot))
                    return {"a flag has neither of its two values", slot.top_byte(data_size)};
            }
            break;
        case Fault::id: return {id_too_large, shape.id.top_byte(data_size)};
        case Fault::length:
            return {longest_data_ == max_classic_length && shape.uncounted == 0
                        ? length_over_8
                        : "the length is not possible for this type of frame",
                    shape.length.top_byte(0)};
        case Fault::type:
        case Fault::none: break;
    }
    return {"the flags say BRS without FD, or both remote and FD",
            (shape.fd ? shape.fd : shape.brs).top_byte(data_size)};
}

bool RecordCodec::is_padded_with_zeros(const Frame& frame, ByteView record) const {
    if (is_exact_) return true;
    Gathered gathered;
    gather(record, gathered, false);
    const ByteView data = ByteView{gathered.bytes}.subspan(shape_of(gathered.bytes.data()).data_at);
    return all_zero(data.first(longest_data_).subspan(frame.payload().size()));
}

RecordCodec::Stamp RecordCodec::gather_stamp(ByteView record) const {
    Gathered gathered;
    gather(record, gathered, false);
    return stamp_in(gathered.bytes, gathered.size);
}

}  // namespace canfdcom::layout
