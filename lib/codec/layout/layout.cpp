#include "codec/layout/layout.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace canfdcom::layout {
namespace {

class Inspector {
public:
    explicit Inspector(const Format& format)
        : format_(format), parts_(format.record), data_(format.part_of(Part::Kind::data)) {}

    std::vector<RecordFault> inspect() {
        for (at_ = 0; at_ < parts_.size(); ++at_) inspect_part(parts_[at_]);
        if (!format_.part_with(Meaning::id)) refuse_record("no part has the field id");
        if (!data_) refuse_record("there is no part for the data; add { data = \"exact\" }");
        if (longest() > longest_record)
            refuse_record(fmt::format("a record has at most {} bytes", longest_record));
        if (format_.escape) inspect_escape(*format_.escape);
        return std::move(faults_);
    }

private:
    void refuse(std::string reason) {
        const auto is_same = [&](const RecordFault& fault) {
            return fault.part == at_ && fault.reason == reason;
        };
        if (std::ranges::none_of(faults_, is_same)) faults_.push_back({at_, std::move(reason)});
    }

    void refuse_record(std::string reason) { faults_.push_back({std::nullopt, std::move(reason)}); }

    std::size_t longest() const {
        std::size_t size = 0;
        for (const Part& part : parts_) {
            size += part.is_exact_data() ? max_fd_length
                                         : std::max(part.size_in(false), part.size_in(true));
        }
        return size;
    }

    std::optional<std::size_t> length_part() const {
        const std::optional<std::size_t> length = format_.part_with(Meaning::length);
        return length ? length : format_.part_with(Meaning::dlc);
    }

    void inspect_part(const Part& part) {
        if (part.kind == Part::Kind::data) inspect_data(part);
        if (part.kind == Part::Kind::check) inspect_check(part);
        if (part.kind != Part::Kind::number) return;
        inspect_number(part.number);
        if (part.if_extended) inspect_variant(part);
        if (part.counts) inspect_counts(part);
        if ((part.number.find(Meaning::time) != nullptr) != (part.unit != Duration{}))
            refuse("a time needs a unit, and only a time has one");
    }

    void inspect_number(const Number& number) {
        for (const BitField& field : number.fields) {
            if (field.bits.high >= 8 * number.size) {
                refuse(fmt::format("{} has bit {}, but the number has only the bits {} to 0",
                                   name_of(field.meaning), field.bits.high, 8 * number.size - 1));
                return;
            }
            inspect_field(field);
            for (const BitField* other = number.fields.data(); other != &field; ++other) {
                if ((other->bits.mask() & field.bits.mask()) == 0) continue;
                refuse(fmt::format("{} and {} overlap in bit {}", name_of(other->meaning),
                                   name_of(field.meaning),
                                   std::min(other->bits.high, field.bits.high)));
            }
        }
    }

    void inspect_field(const BitField& field) {
        const std::string_view name = name_of(field.meaning);
        if (field.no > field.bits.most() || field.yes > field.bits.most())
            refuse(fmt::format("a value of {} does not fit into its bits", name));
        if (is_flag(field.meaning) && field.no == field.yes)
            refuse(fmt::format("{} has the same value for no and for yes", name));
        if (field.meaning >= Meaning::fixed) return;
        if (const auto first = format_.part_with(field.meaning); first && *first != at_)
            refuse(fmt::format("part {} has the field {} already", *first + 1, name));
        if (field.meaning == Meaning::dlc && format_.part_with(Meaning::length))
            refuse("the record has both length and dlc; keep one");
    }

    void inspect_variant(const Part& part) {
        const Number& variant = *part.if_extended;
        inspect_number(variant);
        for (const BitField& field : variant.fields) {
            if (field.meaning < Meaning::fixed && part.number.find(field.meaning) == nullptr)
                refuse(fmt::format("only if-extended has the field {}", name_of(field.meaning)));
        }
        const std::optional<std::size_t> flag = format_.part_with(Meaning::extended);
        if (!flag) return refuse("if-extended needs a part with the field extended");
        const bool is_resized = variant.size != part.number.size;
        if (*flag == at_) {
            const BitField* const moved = variant.find(Meaning::extended);
            if (is_resized || variant.is_little != part.number.is_little || moved == nullptr ||
                *moved != *part.number.find(Meaning::extended))
                refuse("if-extended cannot move the field extended, or change its number");
        } else if (*flag > at_ && is_resized) {
            refuse(fmt::format("the size depends on extended in part {}, which comes later",
                               *flag + 1));
        } else if (data_ && parts_[*data_].is_exact_data() && *flag > *data_) {
            refuse("if-extended needs the field extended before the data");
        }
    }

    void inspect_counts(const Part& part) {
        if (part.number.find(Meaning::length) == nullptr) return refuse("only a length has counts");
        if (!is_in_record(*part.counts, "counts") || !data_) return;
        if (!part.counts->contains(*data_) || !parts_[*data_].is_exact_data())
            refuse("counts must include a part with data = \"exact\"");
    }

    void inspect_data(const Part& part) {
        if (at_ != data_) return refuse(fmt::format("part {} is the data already", *data_ + 1));
        const std::optional<std::size_t> length = length_part();
        if (!part.is_exact_data()) {
            if (!length && !is_valid_length(part.size, true))
                refuse(fmt::format("no frame has {} bytes, so a length is needed", part.size));
            return;
        }
        if (!length) return refuse("exact data needs a part with the field length or dlc");
        const auto must_precede = [&](std::optional<std::size_t> other, std::string_view what) {
            if (other <= at_) return;
            refuse(fmt::format("the size depends on {} in part {}, which comes later", what,
                               *other + 1));
        };
        must_precede(length, "the length");
        if (!part.has_remote_filler) must_precede(format_.part_with(Meaning::remote), "remote");
    }

    void inspect_check(const Part& part) {
        if (!is_in_record(part.covers, "covers")) return;
        for (std::size_t later = at_; later < parts_.size(); ++later) {
            if (parts_[later].kind == Part::Kind::check && part.covers.contains(later))
                refuse("a check cannot cover itself or a later check");
        }
    }

    void inspect_escape(const Escape& escape) {
        if (escape.covers.last >= parts_.size()) {
            refuse_record(fmt::format("the escape covers part {}, but there are only {}",
                                      escape.covers.last + 1, parts_.size()));
        }
    }

    bool is_in_record(PartRange range, std::string_view key) {
        if (range.last < parts_.size()) return true;
        refuse(fmt::format("{} names part {}, but there are only {}", key, range.last + 1,
                           parts_.size()));
        return false;
    }

    const Format& format_;
    const std::vector<Part>& parts_;
    std::optional<std::size_t> data_;
    std::size_t at_ = 0;
    std::vector<RecordFault> faults_;
};

}  // namespace

const BitField* Number::find(Meaning meaning) const {
    const auto found = std::ranges::find(fields, meaning, &BitField::meaning);
    return found == fields.end() ? nullptr : &*found;
}

std::size_t Part::size_in(bool extended) const {
    switch (kind) {
        case Kind::constant: return constant.size();
        case Kind::number: return number_in(extended).size;
        case Kind::check: return size_of(check);
        case Kind::ignore:
        case Kind::data: break;
    }
    return size;
}

std::optional<std::size_t> Format::part_with(Meaning meaning) const {
    for (std::size_t i = 0; i < record.size(); ++i) {
        if (record[i].number.find(meaning) != nullptr) return i;
    }
    return std::nullopt;
}

std::optional<std::size_t> Format::part_of(Part::Kind kind) const {
    const auto found = std::ranges::find(record, kind, &Part::kind);
    if (found == record.end()) return std::nullopt;
    return found - record.begin();
}

std::vector<RecordFault> faults_of(const Format& format) {
    return Inspector(format).inspect();
}

}  // namespace canfdcom::layout
