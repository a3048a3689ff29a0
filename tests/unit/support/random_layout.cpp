#include "random_layout.hpp"

#include <algorithm>

#include "codec/layout/layout_mode.hpp"

namespace canfdcom::test {
namespace {

using namespace layout;

Part number(std::size_t size, bool is_little, std::vector<BitField> fields) {
    return {.kind = Part::Kind::number, .number = {size, is_little && size > 1, std::move(fields)}};
}

BitField bit(Meaning meaning, unsigned at) {
    return {meaning, {at, at}};
}

class LayoutMaker {
public:
    explicit LayoutMaker(Dice& dice) : dice_(dice) {}

    Layout make(bool may_escape) {
        const bool is_exact = !dice_.one_in(3);
        has_fd_ = dice_.one_in(8);
        if (!dice_.one_in(8)) flags_.push_back(Meaning::extended);
        if (dice_.one_in(2)) flags_.push_back(Meaning::remote);
        if (has_fd_) flags_.insert(flags_.end(), {Meaning::fd, Meaning::brs});
        const bool may_count = is_exact && dice_.one_in(3);
        add_id();
        if (is_exact || !dice_.one_in(8)) add_length(may_count);
        add_flags();
        add_extras();

        Part data{.kind = Part::Kind::data, .size = is_exact ? 0 : max_length(has_fd_)};
        data.has_remote_filler = is_exact && dice_.one_in(2);
        parts_.push_back(data);
        shuffle(parts_.size() - (!is_exact && dice_.one_in(3) ? 0 : 1));
        add_marks_and_check();
        if (may_count) count_parts();
        if (may_escape && dice_.one_in(3)) add_escape();
        if (!layout_.from_can.part_with(Meaning::extended) && dice_.one_in(2))
            layout_.extended = dice_.one_in(2);
        return layout_;
    }

private:
    Bytes marks(std::size_t count) {
        Bytes bytes;
        while (bytes.size() < count) bytes.push_back(static_cast<Byte>(1 + dice_.below(255)));
        return bytes;
    }

    /// Moves flags into the bits from `high` down to `low`.
    void place_flags(std::vector<BitField>& fields, unsigned high, unsigned low) {
        for (unsigned at = high + 1; at-- > low && !flags_.empty();) {
            if (dice_.one_in(4)) continue;
            const auto flag = flags_.begin() + dice_.below(flags_.size());
            fields.push_back(bit(*flag, at));
            flags_.erase(flag);
        }
    }

    void add_id() {
        const bool has_flag = !flags_.empty() && flags_[0] == Meaning::extended;
        Part id = number(4, is_little_, {{Meaning::id, Bits::all_of(4)}});
        const std::uint32_t kind = dice_.below(has_flag ? 7 : 4);
        if (kind == 2 || kind == 3) {
            id.number.fields[0].bits = {28, 0};
            place_flags(id.number.fields, 31, 29);
        } else if (kind == 4 || kind == 5) {
            id.if_extended = id.number;
            id.number = {2, is_little_, {{Meaning::id, Bits::all_of(2)}}};
        } else if (kind == 6) {
            place_flags(id.number.fields, 2, 0);
            id.if_extended = id.number;
            id.number.fields[0].bits = {31, 21};
            id.if_extended->fields[0].bits = {31, 3};
        }
        parts_.push_back(id);
    }

    void add_length(bool may_count) {
        if (may_count || dice_.one_in(2)) {
            parts_.push_back(number(dice_.one_in(8) ? 2 : 1, is_little_, {{Meaning::length}}));
            parts_.back().number.fields[0].bits = Bits::all_of(parts_.back().number.size);
            return;
        }
        const bool is_high = dice_.one_in(4);
        const Meaning meaning = has_fd_ || dice_.one_in(8) ? Meaning::dlc : Meaning::length;
        std::vector<BitField> fields = {{meaning, is_high ? Bits{7, 4} : Bits{3, 0}}};
        const unsigned low = is_high ? 0 : 4;
        const bool has_fixed_bits = dice_.one_in(4);
        if (has_fixed_bits) fields.push_back({Meaning::fixed, {low + 3, low + 2}, dice_.below(4)});
        place_flags(fields, low + (has_fixed_bits ? 1 : 3), low);
        parts_.push_back(number(1, false, fields));
    }

    void add_flags() {
        while (!flags_.empty()) {
            std::vector<BitField> fields;
            if (dice_.one_in(3)) {
                fields.push_back({flags_.back(), Bits::all_of(1), 1, 2});
                flags_.pop_back();
            } else {
                const unsigned high = dice_.below(8);
                place_flags(fields, high, 0);
            }
            if (!fields.empty()) parts_.push_back(number(1, false, fields));
        }
    }

    void add_extras() {
        if (dice_.one_in(3)) {
            const std::size_t size = dice_.one_in(3) ? 2 : 4;
            parts_.push_back(number(size, is_little_, {{Meaning::time, Bits::all_of(size)}}));
            parts_.back().unit = size == 2 || dice_.one_in(2) ? 1ms : Duration{1us};
        }
        if (dice_.one_in(5)) parts_.push_back({.kind = Part::Kind::ignore, .size = 1});
        if (dice_.one_in(8)) parts_.push_back(number(1, false, {{Meaning::bus, Bits::all_of(1)}}));
        if (dice_.one_in(6)) parts_.push_back(constant({dice_.one_in(2) ? Byte{0} : dice_.byte()}));
    }

    void shuffle(std::size_t count) {
        for (std::size_t i = count; i > 1; --i) std::swap(parts_[i - 1], parts_[dice_.below(i)]);
    }

    void add_marks_and_check() {
        const bool has_start = !dice_.one_in(8);
        if (has_start) parts_.insert(parts_.begin(), constant(marks(1 + dice_.below(2))));
        if (dice_.one_in(2)) {
            const auto check = static_cast<Check>(dice_.below(check_names.size()));
            const std::size_t first = dice_.below(std::min<std::size_t>(3, parts_.size()));
            parts_.push_back(
                {.kind = Part::Kind::check, .check = check, .covers = {first, parts_.size() - 1}});
        }
        if (dice_.one_in(2)) parts_.push_back(constant(marks(1 + dice_.below(2))));
    }

    void count_parts() {
        const std::size_t length = *layout_.from_can.part_with(Meaning::length);
        const std::size_t data = *layout_.from_can.part_of(Part::Kind::data);
        const std::size_t first = dice_.one_in(3) ? 0 : length + 1;
        parts_[length].counts = PartRange{first, data + dice_.below(parts_.size() - data)};
    }

    void add_escape() {
        const Bytes bytes = marks(3);
        const std::size_t first = dice_.below(2);
        layout_.from_can.escape = Escape{bytes[0], bytes, {first, parts_.size() - 1}};
    }

    Dice& dice_;
    bool is_little_ = dice_.one_in(2);
    bool has_fd_ = false;
    std::vector<Meaning> flags_;  // that have no bits yet
    Layout layout_;
    std::vector<Part>& parts_ = layout_.from_can.record;
};

}  // namespace

Layout make_layout(Dice& dice, bool may_escape) {
    while (true) {
        Layout layout = LayoutMaker(dice).make(may_escape);
        if (faults_of(layout.from_can).empty()) return layout;
    }
}

Bytes Recording::joined() const {
    Bytes bytes;
    for (const Bytes& record : records) append(bytes, record);
    return bytes;
}

Recording record_traffic(const Layout& layout, Traffic traffic, std::size_t count, Dice& dice) {
    const RecordCodec codec(layout.from_can, layout.extended);
    const bool has_length =
        layout.from_can.part_with(Meaning::length) || layout.from_can.part_with(Meaning::dlc);
    const bool has_fd = layout.from_can.part_with(Meaning::fd).has_value();
    const std::optional<std::size_t> counter = layout.from_can.part_of(Part::Kind::ignore);
    Duration time = dice.below(3'000'000) * 1ms;
    Recording recording;
    for (Frame frame : make_traffic(traffic, has_fd, count, dice)) {
        if (!has_length) {
            frame.fd = has_fd;
            frame.remote &= !has_fd;
            while (frame.length < max_length(has_fd)) frame.data[frame.length++] = dice.byte();
        }
        // The nearest frame that the layout can carry.
        if (!codec.refusal_of(frame).empty() && frame.remote) {
            frame.remote = false;
            frame.set_payload(dice.bytes(frame.length));
        }
        if (!codec.refusal_of(frame).empty()) {
            frame.extended = layout.extended.value_or(frame.id > max_standard_id);
            frame.id &= max_id(frame.extended);
        }
        Format counting = layout.from_can;
        if (counter)
            counting.record[*counter] = constant({static_cast<Byte>(recording.frames.size())});
        RecordCodec::Buffer buffer{};
        time += dice.below(20'000) * 1us;
        const ByteView record =
            counter ? RecordCodec(counting, layout.extended).write(frame, time, buffer)
                    : codec.write(frame, time, buffer);
        recording.frames.push_back(frame);
        recording.records.emplace_back(record.begin(), record.end());
    }
    return recording;
}

}  // namespace canfdcom::test
