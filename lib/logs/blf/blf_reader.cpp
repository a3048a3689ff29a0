#include "logs/blf/blf_reader.hpp"

#include <algorithm>

#include "logs/readers/fields.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom::blf {
namespace {

using logs::Reason;

constexpr std::size_t header_fields_size = file::stop.at + file::stop.size;

/// A container's checksum comes last, so its frames wait for it, unless it is larger than this.
constexpr std::size_t most_unchecked = std::size_t{1} << 20;

constexpr Reason too_short = "the object is too short for its frame";

/// A log without dates has zeros here.
Timestamp read_start(ByteView header) {
    const auto part = [&](std::size_t index) {
        return static_cast<int>(load(header, {file::start.at + 2 * index, 2}));
    };
    const Date date{part(0), part(1), part(3)};
    if (!date.is_plausible() || date.year > 2100 || part(4) > 23) return {};
    return local_time(date, part(4) * 1h + part(5) * 1min + part(6) * 1s + part(7) * 1ms);
}

/// What the three kinds of frame object have in common, once the flags are set.
Reason read_frame(std::uint64_t id, std::uint64_t dlc, ByteView data, LogEntry& entry) {
    Frame& frame = entry.frame;
    if (dlc >= length_of_dlc.size()) return logs::no_length;
    if (!frame.fd && dlc > max_classic_length) entry.warn(logs::raw_dlc_warning);
    const std::size_t length =
        std::min<std::size_t>(length_of_dlc[static_cast<std::size_t>(dlc)], max_length(frame.fd));
    Reason flaw = logs::set_id(frame, static_cast<std::uint32_t>(id) & ~extended_flag,
                               (id & extended_flag) != 0);
    if (flaw.empty()) flaw = logs::set_length(frame, length);
    if (!flaw.empty() || frame.remote) return flaw;
    if (data.size() < length) return logs::fewer_bytes;
    frame.set_payload(data.first(length));
    return {};
}

ByteView valid_data(ByteView body, std::size_t start, Field length) {
    return body.subspan(
        start, std::min(static_cast<std::size_t>(load(body, length)), body.size() - start));
}

/// Each of these returns the frame's direction.
std::uint64_t read_message(ByteView body, bool has_fd_fields, LogEntry& entry) {
    if (body.size() < (has_fd_fields ? fd_message::data : message::data)) {
        entry.conclude(too_short);
        return 0;
    }
    const std::uint64_t flags = load(body, message::flags);
    const std::uint64_t fd_flags = has_fd_fields ? load(body, fd_message::flags) : 0;
    entry.frame.remote = (flags & message::remote_flag) != 0;
    entry.frame.fd = (fd_flags & fd_message::fd_flag) != 0;
    entry.frame.brs = (fd_flags & fd_message::brs_flag) != 0;
    entry.frame.esi = (fd_flags & fd_message::esi_flag) != 0;
    const ByteView data = has_fd_fields ? valid_data(body, fd_message::data, fd_message::length)
                                        : body.subspan(message::data);
    entry.conclude(read_frame(load(body, message::id), load(body, message::dlc), data, entry));
    return flags & message::direction_bits;
}

std::uint64_t read_message_64(ByteView body, LogEntry& entry) {
    namespace fields = fd_message_64;
    if (body.size() < fields::data) {
        entry.conclude(too_short);
        return 0;
    }
    const std::uint64_t flags = load(body, fields::flags);
    entry.frame.remote = (flags & fields::remote_flag) != 0;
    entry.frame.fd = (flags & fields::fd_flag) != 0;
    entry.frame.brs = (flags & fields::brs_flag) != 0;
    entry.frame.esi = (flags & fields::esi_flag) != 0;
    entry.conclude(read_frame(load(body, fields::id), load(body, fields::dlc),
                              valid_data(body, fields::data, fields::length), entry));
    return load(body, fields::direction);
}

}  // namespace

void Reader::Frames::on_object(ByteView bytes) {
    ++number_;
    const auto type = static_cast<Type>(load(bytes, object::type));
    const auto header_size = static_cast<std::size_t>(load(bytes, object::header_size));
    const bool has_body =
        header_size >= object::usual_header_size && header_size + 2 <= bytes.size();
    const ByteView body = has_body ? bytes.subspan(header_size) : ByteView{};
    std::uint64_t direction = 0;
    entry_.clear();
    switch (type) {
        case Type::message:
        case Type::message_2:
        case Type::fd_message:
            direction = read_message(body, type == Type::fd_message, entry_);
            break;
        case Type::fd_message_64: direction = read_message_64(body, entry_); break;
        case Type::error:
        case Type::error_ext:
        case Type::fd_error_64: entry_.kind = LogEntry::Kind::error_frame; break;
        case Type::xl_message: entry_.conclude(logs::can_xl); break;
        default: return;
    }
    if (direction == requested) return;
    if (has_body) {
        const bool has_short_channel =
            type == Type::fd_message_64 || type == Type::fd_error_64 || type == Type::xl_message;
        name_bus(load(body, has_short_channel ? fd_message_64::channel : message::channel));
        const Duration unit =
            load(bytes, object::time_unit) == object::ten_microseconds ? 10us : 1ns;
        constexpr Duration longest_log = 24h * 365 * 130;
        const std::uint64_t count = load(bytes, object::time);
        if (count <
            static_cast<std::uint64_t>(unit == 1ns ? longest_log / 1ns : longest_log / 10us))
            entry_.time = start + static_cast<std::int64_t>(count) * unit;
    }
    entry_.direction = direction == sent ? Direction::sent : Direction::received;
    buses_.pass(entry_, number_);
}

void Reader::Frames::name_bus(std::uint64_t channel) {
    if (channel != channel_) bus_ = std::to_string(channel_ = channel);
    entry_.bus = bus_;
}

void Reader::Frames::on_junk() {
    report(FaultKind::invalid_record,
           "the BLF file is damaged here; it is read on from the next object");
}

void Reader::feed(ByteView block) {
    const ByteView objects = take_header(block);
    size_ += block.size();
    outer_.feed(objects);
}

ByteView Reader::take_header(ByteView block) {
    if (header_.size() < header_fields_size) {
        append(header_, block.first(std::min(block.size(), header_fields_size - header_.size())));
        if (header_.size() < header_fields_size) return {};
        frames_.start = read_start(header_);
    }
    const std::uint64_t header_size =
        std::max<std::uint64_t>(load(header_, file::header_size), header_fields_size);
    const std::uint64_t left = header_size - std::min(header_size, size_);
    return block.subspan(static_cast<std::size_t>(std::min<std::uint64_t>(left, block.size())));
}

void Reader::finish() {
    pass_unpacked();
    const bool is_cut =
        header_.size() < header_fields_size || outer_.is_inside_object() ||
        inner_.is_inside_object() ||
        size_ < std::max(load(header_, file::header_size), load(header_, file::size));
    if (is_cut)
        frames_.report(FaultKind::incomplete, "the BLF file is cut short, so its end is missing");
}

void Reader::on_object(ByteView start) {
    method_.reset();
    if (static_cast<Type>(load(start, object::type)) != Type::container)
        return frames_.on_object(start);
    if (start.size() < container::header_size) return on_junk();
    method_ = load(start, container::method);
    inflater_.reset();
    if (method_ != container::stored && method_ != container::zlib)
        lose_container("a container of the BLF file has an unknown compression, so it is left out");
}

void Reader::on_rest(ByteView bytes, bool is_last) {
    if (method_ == container::stored) inner_.feed(bytes);
    if (method_ != container::zlib) return;
    for (ByteView more = inflater_.inflate(bytes); !more.empty(); more = inflater_.inflate(bytes)) {
        if (unpacked_.size() >= most_unchecked) pass_unpacked();
        append(unpacked_, more);
    }
    if (inflater_.state() == Inflater::State::ended) {
        pass_unpacked();
    } else if (is_last || inflater_.state() == Inflater::State::damaged) {
        lose_container("a container of the BLF file is damaged, so its frames are left out");
    }
}

void Reader::on_junk() {
    frames_.on_junk();
    inner_.interrupt();
}

void Reader::lose_container(const std::string& reason) {
    frames_.report(FaultKind::bad_checksum, reason);
    method_.reset();
    unpacked_.clear();
    inner_.interrupt();
}

void Reader::pass_unpacked() {
    inner_.feed(unpacked_);
    unpacked_.clear();
}

}  // namespace canfdcom::blf
