#include "codec/learn/reading.hpp"

#include <algorithm>

namespace canfdcom::learn {

std::optional<Frame> Reading::frame_in(ByteView record, bool extended) const {
    if (record.size() < columns + extra(extended) + data_size) return std::nullopt;
    const ByteView data =
        record.subspan(data_column + extra(extended), record.size() - columns - extra(extended));
    auto size = static_cast<int>(data.size());
    if (length) {
        size = length->form.read(record[place_of(length->column, record, extended)]) -
               length->uncounted - (length->counts_wide_id ? static_cast<int>(extra(extended)) : 0);
    }
    if (size < 0 || !is_valid_length(size, true)) return std::nullopt;

    Frame frame;
    frame.id = id_number_in(record, extended) >> (extended ? extended_low : standard_low) &
               max_id(extended);
    frame.extended = id_type == IdType::by_value ? frame.id > max_standard_id : extended;
    frame.remote = data.empty() && size > 0;
    if (!frame.remote && (data_size == 0 ? size != std::ssize(data) : size > std::ssize(data)))
        return std::nullopt;
    if (!frame.remote) frame.set_payload(data.first(size));
    frame.length = static_cast<Byte>(size);
    return frame;
}

Records records_of(ByteView capture, std::span<const Segment> segments, int rotation) {
    Records records;
    for (const Segment& segment : segments) {
        const std::ptrdiff_t start = static_cast<std::ptrdiff_t>(segment.start) + rotation;
        if (start >= 0 && start + segment.size <= capture.size())
            records.push_back(capture.subspan(start, segment.size));
    }
    return records;
}

bool may_be(const Frame& read, const Frame& known) {
    return read.id == known.id && read.extended == known.extended && read.length == known.length &&
           (known.remote || std::ranges::equal(read.payload(), known.payload()));
}

}  // namespace canfdcom::learn
