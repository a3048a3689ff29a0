#include "codec/layout/record_shape.hpp"

#include <algorithm>

namespace canfdcom::layout {
namespace {

constexpr std::uint16_t moves = 0xFFFF;

Slot slot_of(const BitField& field, const Number& number, Place place) {
    const std::size_t below = number.is_little ? 0 : 8 * (word_size - number.size);
    return {.place = place,
            .shift = static_cast<Byte>(below + field.bits.low),
            .is_big = !number.is_little,
            .most = field.bits.most(),
            .no = field.no,
            .yes = field.yes};
}

}  // namespace

Shape::Shape(const Format& format, bool is_extended) {
    std::uint16_t after_data = 0;
    for (const Part& part : format.record) {
        starts.push_back({static_cast<std::uint16_t>(size), after_data});
        if (part.kind == Part::Kind::data) data_at = size;
        if (part.is_exact_data()) after_data = moves;
        if (part.kind == Part::Kind::number) add_number(part.number_in(is_extended), starts.back());
        append(value, part.constant);
        mask.resize(value.size(), 0xFF);
        size += part.size_in(is_extended);
        value.resize(size);
        mask.resize(size);
    }
    starts.push_back({static_cast<std::uint16_t>(size), after_data});

    for (std::size_t i = 0; i < format.record.size(); ++i) {
        const Part& part = format.record[i];
        if (part.counts)
            uncounted = starts[part.counts->last + 1].offset - starts[part.counts->first].offset;
        if (part.kind != Part::Kind::check) continue;
        checks.push_back(
            {part.check, starts[i], starts[part.covers.first], starts[part.covers.last + 1]});
    }
    const std::size_t head_size = after_data == moves ? data_at : size;
    add_constant_words(0, head_size, 0);
    add_constant_words(head_size, size, moves);
}

void Shape::add_number(const Number& number, Place place) {
    std::uint64_t constant_bits = ~std::uint64_t{0};
    std::uint64_t constant = 0;
    for (const BitField& field : number.fields) {
        if (field.meaning == Meaning::fixed) {
            constant |= field.no << field.bits.low;
            continue;
        }
        constant_bits &= ~field.bits.mask();
        // In the order of Meaning.
        const std::array slots = {&id,     &extended, &remote, &fd, &brs,
                                  &length, &length,   &time,   &bus};
        if (field.meaning != Meaning::ignored)
            *slots[static_cast<std::size_t>(field.meaning)] = slot_of(field, number, place);
    }
    for (std::size_t i = 0; i < number.size; ++i) {
        const std::size_t shift = 8 * (number.is_little ? i : number.size - 1 - i);
        mask.push_back(static_cast<Byte>(constant_bits >> shift));
        value.push_back(static_cast<Byte>(constant >> shift));
    }
}

void Shape::add_constant_words(std::size_t from, std::size_t to, std::uint16_t after_data) {
    while (from < to) {
        if (mask[from] == 0) {
            ++from;
            continue;
        }
        ConstantWord word{{static_cast<std::uint16_t>(from), after_data}};
        for (unsigned shift = 0; shift < 64 && from < to; shift += 8, ++from) {
            word.mask |= std::uint64_t{mask[from]} << shift;
            word.value |= std::uint64_t{value[from]} << shift;
        }
        constants.push_back(word);
    }
}

std::size_t Shape::part_at(std::size_t index, std::size_t data_size) const {
    const auto starts_later = [&](Place start) { return start.with(data_size) > index; };
    return std::find_if(starts.begin(), starts.end() - 1, starts_later) - starts.begin() - 1;
}

}  // namespace canfdcom::layout
