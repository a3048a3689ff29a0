#pragma once

#include "codec/layout/record_shape.hpp"
#include "codec/layout/wrapping_clock.hpp"
#include "codec/record_scanner.hpp"

namespace canfdcom::layout {

/// Reads and writes the binary records of one flow.
class RecordCodec {
public:
    using Buffer = std::array<Byte, 2 * longest_record + word_size>;

    /// `format` has no faults. `extended` is the type of ID where no field says.
    RecordCodec(Format format, std::optional<bool> extended);

    /// What `bytes` start with. They are not empty.
    Probe probe(ByteView bytes, Frame& frame) const;

    /// The size of a valid record that has no escapes and is well before the end, or else 0.
    [[gnu::always_inline]] std::size_t read_quickly(ByteView bytes, Frame& frame) const {
        if (bytes.size() < reach_ || (traits_[bytes[0]] & traits_[bytes[1]] >> 1 & skips) != 0)
            return 0;
        const Byte* const record = bytes.data();
        const Shape& shape = shape_of(record);
        const std::size_t data_size = data_size_of(shape, record);
        const bool is_plain = data_size <= longest_data_ &&
                              !(format_.escape && has_escapes(shape, record, data_size)) &&
                              read(shape, record, data_size, frame) == Fault::none;
        return is_plain ? shape.size + data_size : 0;
    }

    /// Whether a record or a message to skip can start with these one or two bytes.
    bool may_start(ByteView bytes) const {
        const Byte second = bytes.size() > 1 ? traits_[bytes[1]] >> 1 : 0xFF;
        return (traits_[bytes[0]] & second & (skips | records)) != 0;
    }

    /// How many bits of each record are constant bytes or a check.
    std::size_t marked_bits() const;

    bool has_start_mark() const { return !all_zero(format_.record[0].constant); }
    bool has_check() const { return !shapes_[0].checks.empty(); }

    /// Whether a constant or a check after the data shows that none of it was lost.
    bool is_sealed() const;

    /// Whether the unused data bytes of a valid record are zeros.
    bool is_padded_with_zeros(const Frame& frame, ByteView record) const;

    bool has_stamp() const { return shapes_[0].time || shapes_[0].bus; }

    /// Gives the event the time and the bus of a valid record, as far as it has them.
    [[gnu::always_inline]] void stamp(ByteView record, FrameEvent& event,
                                      WrappingClock& clock) const {
        const bool is_plain =
            record.size() >= word_size &&
            !(format_.escape && as_text(record).contains(static_cast<char>(format_.escape->byte)));
        const auto [ticks, channel] =
            is_plain ? stamp_in(record, record.size()) : gather_stamp(record);
        if (shapes_[0].bus) event.bus = name_of_channel(channel);
        if (!shapes_[0].time || ticks > most_ticks_) return;
        event.time = clock.read(static_cast<std::int64_t>(ticks) * unit_, period_);
    }

    bool carries_fd() const { return can_be_fd_; }

    /// Why the frame cannot be written, to follow "cannot carry"; empty if it can.
    std::string_view refusal_of(const Frame& frame) const;

    /// The frame must not be refused.
    ByteView write(const Frame& frame, Duration time, Buffer& buffer) const;

    /// Whether a record that was written starts as a message that is no frame does.
    bool is_skipped(ByteView record) const { return probe_skip(record).has_value(); }

    Fields explain(ByteView bytes) const;

private:
    enum class Fault { none, constant, check, flag, id, length, type };

    /// The parts of a record as far as they could be read, without their escapes.
    struct Gathered {
        std::array<Byte, longest_record + max_fd_length> bytes{};
        std::size_t size = 0;
        std::size_t parts = 0;  // that are whole
        std::size_t data_size = 0;
    };

    // The bits of traits_. The next higher bit says the same of a second byte.
    static constexpr Byte skips = 1;
    static constexpr Byte records = 4;
    static constexpr Byte escaped = 16;

    // In the next functions `record` has no escapes, and can be read as far as reach_.

    const Shape& shape_of(const Byte* record) const {
        return shapes_[selector_.read(record) == selector_.yes ? 1 : 0];
    }

    /// Above max_fd_length if the field holds no length.
    std::size_t length_of(const Shape& shape, const Byte* record) const {
        const std::uint64_t value = shape.length.read(record) + constant_length_ - shape.uncounted;
        if (value > max_fd_length) return max_fd_length + 1;
        return lengths_[static_cast<std::size_t>(value)];
    }

    /// Of exact data, or else 0.
    std::size_t data_size_of(const Shape& shape, const Byte* record) const {
        if (!is_exact_ || (omits_remote_data_ && shape.remote.read(record) == shape.remote.yes))
            return 0;
        return length_of(shape, record);
    }

    [[gnu::always_inline]] Fault read(const Shape& shape, const Byte* record, std::size_t data_size,
                                      Frame& frame) const {
        std::uint64_t wrong_bits = 0;
        for (const ConstantWord& word : shape.constants)
            wrong_bits |= (load_word(record + word.place.with(data_size)) & word.mask) ^ word.value;
        if (wrong_bits != 0) return Fault::constant;
        for (const CheckStep& step : shape.checks) {
            if (step.expected(record, data_size) != step.found(record, data_size))
                return Fault::check;
        }

        // Traffic mixes the types of frame, so a branch on a flag would be mispredicted.
        unsigned bad_flags = 0;
        const auto flag = [&](const Slot& slot) {
            const std::uint64_t value = slot.read(record, data_size);
            bad_flags |= unsigned{value != slot.yes} & unsigned{value != slot.no};
            return value == slot.yes;
        };
        const std::uint64_t id = shape.id.read(record, data_size);
        const std::size_t length = length_of(shape, record);
        const bool extended = flag(shape.extended) | (id >= first_extended_id_);
        const bool remote = flag(shape.remote);
        const bool brs = can_be_fd_ && flag(shape.brs);
        const bool fd = can_be_fd_ && (shape.fd ? flag(shape.fd) : brs || length > 8);
        if (bad_flags != 0) return Fault::flag;
        if (id >> (11 + 18 * unsigned{extended}) != 0) return Fault::id;
        if (length > longest_data_ || (!fd && length > max_classic_length)) return Fault::length;
        if (fd ? remote : brs) return Fault::type;

        frame.id = static_cast<std::uint32_t>(id);
        frame.extended = extended;
        frame.remote = remote;
        frame.fd = fd;
        frame.brs = brs;
        frame.length = static_cast<Byte>(length);
        std::memcpy(frame.data.data(), record + shape.data_at, max_classic_length);
        if (fd) std::memcpy(frame.data.data(), record + shape.data_at, length);
        return Fault::none;
    }

    struct Stamp {
        std::uint64_t ticks;
        std::uint64_t channel;
    };

    /// The record has no escapes, and is the first `size` of `bytes`.
    Stamp stamp_in(ByteView bytes, std::size_t size) const {
        const Shape& shape = shapes_[selector_.read_within(bytes, 0) == selector_.yes ? 1 : 0];
        return {shape.time.read_within(bytes, size - shape.size),
                shape.bus.read_within(bytes, size - shape.size)};
    }

    Stamp gather_stamp(ByteView record) const;

    std::string_view name_of_channel(std::uint64_t channel) const {
        if (channel >= channel_names_.size()) return {};
        return channel_names_[static_cast<std::size_t>(channel)];
    }

    bool has_escapes(const Shape& shape, const Byte* record, std::size_t data_size) const;
    bool is_escaped(std::size_t part) const;

    void set_traits();
    std::optional<Probe> probe_skip(ByteView bytes) const;

    /// Reads part after part, and stops at the first that cannot be right. Unless `is_strict`, only
    /// a part that hides where the next one starts stops it.
    Probe gather(ByteView bytes, Gathered& record, bool is_strict) const;
    std::optional<Probe> gather_part(ByteView bytes, std::size_t& at, Gathered& record,
                                     bool is_strict) const;

    /// Where a byte of the gathered record is in `bytes`.
    std::size_t place_in(ByteView bytes, const Gathered& record, std::size_t index) const;
    Flaw flaw_of(Fault fault, const Gathered& record) const;

    std::string label_of(std::size_t index, const Gathered& record) const;
    std::string label_of(const BitField& field, std::uint64_t value, const Gathered& record) const;

    std::array<Shape, 2> shapes_;  // standard, extended
    Slot selector_;                // the field extended, if the shapes differ
    std::size_t reach_ = 0;
    std::size_t longest_data_ = 0;
    std::size_t constant_length_ = 0;  // if no field gives one
    std::uint64_t first_extended_id_ = 0;
    bool is_exact_ = false;
    bool omits_remote_data_ = false;
    bool has_remote_length_ = false;  // a remote frame can say how many bytes it asks for
    bool can_be_fd_ = false;
    bool has_dlc_ = false;
    std::array<Byte, max_fd_length + 1> lengths_{};  // by the value of the field
    std::array<Byte, 256> traits_{};
    Duration unit_{};
    Duration period_{};             // of the time; zero if it never starts again
    std::uint64_t most_ticks_ = 0;  // that a Duration can hold

    Format format_;
    std::span<const std::string> channel_names_;
    std::vector<std::string> mismatches_;  // for each part, why its constant bits are wrong
};

}  // namespace canfdcom::layout
