// The labels of a RecordCodec for --explain.

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/field_list.hpp"
#include "codec/layout/record_codec.hpp"

namespace canfdcom::layout {
namespace {

std::string label_of_flag(const BitField& field, std::uint64_t value) {
    constexpr std::array<std::array<std::string_view, 2>, 4> words = {
        {{"standard", "extended"},
         {"data frame", "remote frame"},
         {"classic", "FD"},
         {"no BRS", "BRS"}}};
    if (value != field.no && value != field.yes) {
        return fmt::format("{}: expected {} or {}, found {}", name_of(field.meaning), field.no,
                           field.yes, value);
    }
    const auto index = static_cast<std::size_t>(field.meaning) - 1;  // after the ID
    return std::string(words[index][value == field.yes ? 1 : 0]);
}

std::string label_of_expected(std::string_view name, ByteView expected, ByteView found) {
    return fmt::format("{}: expected {}, found {}", name, to_hex(expected), to_hex(found));
}

}  // namespace

std::string RecordCodec::label_of(const BitField& field, std::uint64_t value,
                                  const Gathered& record) const {
    const Byte* const plain = record.bytes.data();
    const Shape& shape = shape_of(plain);
    switch (field.meaning) {
        case Meaning::id: {
            const bool extended =
                value >= first_extended_id_ ||
                shape.extended.read(plain, record.data_size) == shape.extended.yes;
            return fmt::format("ID {:0{}X}", value, extended ? 8 : 3);
        }
        case Meaning::length:
            if (shape.uncounted == 0) return fmt::format("length {}", value);
            return fmt::format("length {}, of which {} are no data", value, shape.uncounted);
        case Meaning::dlc: return fmt::format("DLC {}", value);
        case Meaning::time:
            return fmt::format("time {} {}", value,
                               unit_ == 1s ? "s" : (unit_ == 1ms ? "ms" : "us"));
        case Meaning::bus: return fmt::format("bus {}", value);
        case Meaning::fixed:
            if (value == field.no) return {};
            return fmt::format("fixed bits: expected {}, found {}", field.no, value);
        case Meaning::ignored: return {};
        default: return label_of_flag(field, value);
    }
}

std::string RecordCodec::label_of(std::size_t index, const Gathered& record) const {
    const Part& part = format_.record[index];
    const Shape& shape = shape_of(record.bytes.data());
    const bool extended = &shape == &shapes_[1];
    const ByteView bytes = ByteView{record.bytes}.subspan(
        shape.starts[index].with(record.data_size), part.size_in(extended));
    if (part.kind == Part::Kind::constant) {
        const bool is_last = index + 1 == format_.record.size();
        const std::string_view name = index == 0 ? "start" : (is_last ? "end" : "constant");
        if (!is_last && std::ranges::equal(bytes, part.constant)) return std::string(name);
        return label_of_expected(name, part.constant, bytes);
    }
    if (part.kind == Part::Kind::check) {
        const CheckStep step = {part.check, shape.starts[index], shape.starts[part.covers.first],
                                shape.starts[part.covers.last + 1]};
        Bytes expected(bytes.size());
        store_little_endian(expected, step.expected(record.bytes.data(), record.data_size));
        return label_of_expected(name_of(part.check), expected, bytes);
    }
    const Number& number = part.number_in(extended);
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < bytes.size() && !number.fields.empty(); ++i)
        word = word << 8 | bytes[number.is_little ? bytes.size() - 1 - i : i];
    std::string text;
    for (const BitField& field : number.fields) {
        const std::string label =
            label_of(field, word >> field.bits.low & field.bits.most(), record);
        if (!label.empty()) text += (text.empty() ? "" : ", ") + label;
    }
    if (!text.empty()) return text;
    return part.kind == Part::Kind::ignore ? "ignored" : "reserved";
}

Fields RecordCodec::explain(ByteView bytes) const {
    FieldList fields(bytes);
    if (bytes.empty() || !may_start(bytes.first(1))) return {};
    if (const std::optional<Probe> skip = probe_skip(bytes); skip && skip->is_record()) {
        fields.add(skip->size, "a message that is no frame");
        return fields.take();
    }
    Gathered record;
    gather(bytes, record, false);
    const Byte* const plain = record.bytes.data();
    const Shape& shape = shape_of(plain);
    std::size_t done = 0;
    const auto add_up_to = [&](std::size_t end, const std::string& label) {
        const std::size_t size = place_in(bytes, record, end) - place_in(bytes, record, done);
        fields.add(size, label + (size > end - done ? ", with an escape" : ""));
        done = end;
    };
    for (std::size_t index = 0; index < record.parts; ++index) {
        const std::size_t end = shape.starts[index + 1].with(record.data_size);
        if (format_.record[index].kind != Part::Kind::data) {
            add_up_to(end, label_of(index, record));
            continue;
        }
        const bool is_remote = shape.remote.read(plain, record.data_size) == shape.remote.yes;
        if (!is_remote) add_up_to(std::min(end, done + length_of(shape, plain)), "data");
        add_up_to(end, is_exact_ ? "filler" : "padding");
    }
    return fields.take();
}

}  // namespace canfdcom::layout
