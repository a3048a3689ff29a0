// The half of RecordCodec that writes.

#include <algorithm>

#include "codec/layout/record_codec.hpp"

namespace canfdcom::layout {

std::string_view RecordCodec::refusal_of(const Frame& frame) const {
    const Shape& shape = shapes_[frame.extended ? 1 : 0];
    if (frame.fd && !can_be_fd_) return "a CAN FD frame";
    if (frame.brs && !shape.brs) return "a frame with BRS";
    if (frame.fd && !shape.fd && !frame.brs && frame.length <= max_classic_length)
        return "a CAN FD frame of 8 bytes or fewer, which would be read as a classic frame";
    if (frame.remote && !shape.remote) return "a remote frame";
    if (!shape.extended && frame.extended != (frame.id >= first_extended_id_)) {
        if (!frame.extended) return "a standard frame";
        return first_extended_id_ > max_extended_id
                   ? "an extended frame"
                   : "an extended frame with an ID below 800, which would be read as standard";
    }
    if (frame.id > shape.id.most) return "an ID that is this large";
    const std::size_t value = has_dlc_ ? dlc_within(frame.length) : frame.length + shape.uncounted;
    const bool fits = shape.length ? value <= shape.length.most && frame.length <= longest_data_
                                   : frame.length == constant_length_;
    return fits && (has_remote_length_ || !frame.remote || frame.length == 0)
               ? ""
               : "a frame of this length";
}

ByteView RecordCodec::write(const Frame& frame, Duration time, Buffer& buffer) const {
    const Shape& shape = shapes_[frame.extended ? 1 : 0];
    const std::size_t data_size =
        !is_exact_ || (frame.remote && omits_remote_data_) ? 0 : frame.length;
    const std::size_t size = shape.size + data_size;

    // Escapes are added by copying from the buffer's second half to its first.
    Byte* const record = buffer.data() + (format_.escape ? longest_record : 0);
    Byte* const data = std::copy_n(shape.value.data(), shape.data_at, record);
    std::copy(shape.value.data() + shape.data_at, shape.value.data() + shape.size,
              std::fill_n(data, data_size, 0));
    std::ranges::copy(frame.payload(), data);

    const auto put_flag = [&](const Slot& slot, bool flag) {
        if (slot) slot.write(record, data_size, flag ? slot.yes : slot.no);
    };
    shape.id.write(record, data_size, frame.id);
    shape.length.write(record, data_size,
                       has_dlc_ ? dlc_within(frame.length) : frame.length + shape.uncounted);
    put_flag(shape.extended, frame.extended);
    put_flag(shape.remote, frame.remote);
    put_flag(shape.fd, frame.fd);
    put_flag(shape.brs, frame.brs);
    if (shape.time) shape.time.write(record, data_size, time / unit_);
    for (const CheckStep& step : shape.checks) {
        store_little_endian({record + step.at.with(data_size), size_of(step.check)},
                            step.expected(record, data_size));
    }
    if (!format_.escape) return {record, size};

    const std::size_t from = shape.starts[format_.escape->covers.first].with(data_size);
    const std::size_t to = shape.starts[format_.escape->covers.last + 1].with(data_size);
    Byte* out = buffer.data();
    for (std::size_t i = 0; i < size; ++i) {
        const Byte byte = record[i];
        if (i >= from && i < to && (traits_[byte] & escaped) != 0) *out++ = format_.escape->byte;
        *out++ = byte;
    }
    return {buffer.data(), out};
}

}  // namespace canfdcom::layout
