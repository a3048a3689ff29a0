#include "logs/pcap/packet_reader.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "logs/pcap/pcapng.hpp"
#include "logs/signatures.hpp"

namespace canfdcom::pcap {
namespace {

constexpr std::size_t file_header_size = 24;
constexpr std::size_t record_header_size = 16;
constexpr std::size_t empty_block_size = 12;

/// Wireshark takes no longer packet, so a greater length is damage.
constexpr std::uint32_t most_plausible_size = 128 << 20;
constexpr std::size_t most_interfaces = 1024;

/// A power of ten, or of two if the top bit is set. Zero if it does not fit.
std::uint64_t ticks_per_second(Byte resolution) {
    const std::uint64_t base = (resolution & 0x80) != 0 ? 2 : 10;
    std::uint64_t ticks = 1;
    for (int i = resolution & 0x7F; i > 0; --i) {
        if (__builtin_mul_overflow(ticks, base, &ticks)) return 0;
    }
    return ticks;
}

}  // namespace

std::optional<Timestamp> PacketReader::Interface::time_of(std::uint64_t ticks) const {
    constexpr std::uint64_t giga = 1'000'000'000;
    constexpr std::uint64_t most_seconds = 9 * giga;
    if (ticks_per_second == 0) return std::nullopt;
    const std::uint64_t seconds =
        ticks / ticks_per_second + static_cast<std::uint64_t>(offset_in_seconds);
    const std::uint64_t rest = ticks % ticks_per_second;
    if (seconds > most_seconds) return std::nullopt;
    const std::uint64_t nanoseconds = ticks_per_second <= 16 * giga
                                          ? rest * giga / ticks_per_second
                                          : rest / (ticks_per_second / giga);
    return Timestamp{static_cast<std::int64_t>(seconds * giga + nanoseconds)};
}

void PacketReader::feed(ByteView block) {
    while (format_ != Format::broken) {
        const std::size_t skipped = std::min(to_skip_, block.size());
        to_skip_ -= skipped;
        block = block.subspan(skipped);
        // A record that lies within the block is read in place.
        const ByteView bytes = held_.empty() ? block : held_;
        const std::size_t size = measure(bytes);
        const std::size_t wanted = std::min(size, longest_record);
        if (format_ == Format::broken) return;
        if (bytes.size() >= wanted) {
            read_record(bytes.first(wanted), wanted == size);
            to_skip_ = held_.empty() ? size : size - wanted;
            held_.clear();
        } else if (block.empty()) {
            return;
        } else {
            const std::size_t taken = std::min(wanted - held_.size(), block.size());
            append(held_, block.first(taken));
            block = block.subspan(taken);
        }
    }
}

void PacketReader::finish() {
    if (format_ != Format::broken && (!held_.empty() || to_skip_ > 0))
        give_up(FaultKind::incomplete, "the capture ends inside a packet");
}

std::size_t PacketReader::measure(ByteView bytes) {
    const std::size_t least = format_ == Format::pcap ? record_header_size : empty_block_size;
    if (bytes.size() < least) return least;
    const bool starts_section =
        format_ != Format::pcap && load_big_endian(bytes.first(4)) == section_block;
    if ((starts_section || format_ == Format::unknown) && !is_packet_capture(bytes)) {
        give_up(FaultKind::invalid_record, "this is neither pcap nor pcapng");
        return 0;
    }
    if (starts_section) {
        format_ = Format::pcapng;
        order_.is_big = bytes[8] == 0x1A;
    }
    if (format_ == Format::unknown) return file_header_size;

    const bool is_block = format_ == Format::pcapng;
    const std::uint32_t size = order_.load(bytes, is_block ? 4 : 8, 4);
    if (size > most_plausible_size || (is_block && (size < least || size % 4 != 0))) {
        give_up(FaultKind::invalid_record,
                "the capture is damaged: a packet has an impossible length, so the rest is lost");
    }
    return is_block ? size : least + size;
}

void PacketReader::read_record(ByteView record, bool is_whole) {
    if (format_ == Format::pcapng) {
        read_block(record, is_whole);
    } else if (format_ == Format::pcap) {
        const Interface& interface = interfaces_[0];
        const std::uint64_t ticks =
            order_.load(record, 0, 4) * interface.ticks_per_second + order_.load(record, 4, 4);
        pass(interface, record.subspan(record_header_size), order_.load(record, 12, 4),
             {interface.time_of(ticks)});
    } else {
        constexpr std::uint32_t nanosecond_magic = 0xA1B23C4D;
        format_ = Format::pcap;
        order_.is_big = record[0] == 0xA1;
        Interface& interface = interfaces_.emplace_back();
        interface.link = static_cast<LinkType>(order_.load(record, 20, 4) & 0xFFFF);
        if (order_.load(record, 0, 4) == nanosecond_magic) interface.ticks_per_second *= 1000;
    }
}

void PacketReader::read_block(ByteView block, bool is_whole) {
    if (is_whole && order_.load(block, block.size() - 4, 4) != block.size()) {
        give_up(FaultKind::invalid_record,
                "the capture is damaged: the two lengths of a block differ, so the rest is lost");
        return;
    }
    const ByteView body = block.subspan(8, block.size() - empty_block_size);
    const std::uint32_t type = order_.load(block, 0, 4);
    if (type == section_block) {
        interfaces_.clear();
    } else if (type == interface_block) {
        read_interface(body);
    } else if (type == packet_block || type == old_packet_block) {
        const std::size_t size = type == packet_block ? 4 : 2;
        read_packet_block(body, body.size() < size ? 0 : order_.load(body, 0, size), is_whole);
    } else if (type == simple_packet_block && body.size() >= 4 && !interfaces_.empty()) {
        const std::size_t length = order_.load(body, 0, 4);
        pass(interfaces_[0], body.subspan(4, std::min(length, body.size() - 4)), length, {});
    }
}

template <typename OnOption>
void PacketReader::for_each_option(ByteView options, const OnOption& on_option) const {
    while (options.size() >= 4) {
        const std::size_t size = order_.load(options, 2, 2);
        if (4 + padded(size) > options.size()) return;
        on_option(order_.load(options, 0, 2), options.subspan(4, size));
        options = options.subspan(4 + padded(size));
    }
}

void PacketReader::read_interface(ByteView body) {
    constexpr std::size_t longest_name = 64;
    if (body.size() < 8 || interfaces_.size() == most_interfaces) {
        give_up(FaultKind::invalid_record,
                fmt::format("the capture is damaged, or has over {} interfaces", most_interfaces));
        return;
    }
    Interface interface{static_cast<LinkType>(order_.load(body, 0, 2)),
                        std::to_string(interfaces_.size())};
    for_each_option(body.subspan(8), [&](std::uint32_t code, ByteView value) {
        if (code == name_option && !value.empty()) {
            interface.name = as_text(value).substr(0, longest_name);
            std::erase(interface.name, '\0');
        } else if (code == resolution_option && value.size() == 1) {
            interface.ticks_per_second = ticks_per_second(value[0]);
        } else if (code == offset_option && value.size() == 8) {
            const std::uint64_t high = order_.load(value, order_.is_big ? 0 : 4, 4);
            interface.offset_in_seconds = static_cast<std::int64_t>(
                high << 32 | order_.load(value, order_.is_big ? 4 : 0, 4));
        }
    });
    interfaces_.push_back(std::move(interface));
}

void PacketReader::read_packet_block(ByteView body, std::uint32_t interface, bool is_whole) {
    constexpr std::size_t header_size = 20;
    if (body.size() < header_size || interface >= interfaces_.size() ||
        (is_whole && order_.load(body, 12, 4) > body.size() - header_size)) {
        give_up(FaultKind::invalid_record,
                "the capture is damaged: a packet's header is wrong, so the rest is lost");
        return;
    }
    const std::uint64_t ticks =
        std::uint64_t{order_.load(body, 4, 4)} << 32 | order_.load(body, 8, 4);
    Passage passage{interfaces_[interface].time_of(ticks)};
    const ByteView rest = body.subspan(header_size);
    const std::size_t size = std::min<std::size_t>(order_.load(body, 12, 4), rest.size());
    for_each_option(rest.subspan(padded(size)), [&](std::uint32_t code, ByteView value) {
        if (code != flags_option || value.size() != 4) return;
        const std::uint32_t direction = order_.load(value, 0, 4) & 3;
        if (direction == inbound) passage.direction = Direction::received;
        if (direction == outbound) passage.direction = Direction::sent;
    });
    pass(interfaces_[interface], rest.first(size), order_.load(body, 16, 4), passage);
}

void PacketReader::pass(const Interface& interface, ByteView bytes, std::size_t length,
                        Passage passage) {
    listener_.on_packet({bytes, length - std::min(length, bytes.size()), interface.link, order_,
                         interface.name, passage, ++count_});
}

void PacketReader::give_up(FaultKind kind, std::string_view reason) {
    format_ = Format::broken;
    listener_.on_broken_file(kind, std::string(reason), count_ + 1);
}

}  // namespace canfdcom::pcap
