#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "base/fault.hpp"
#include "logs/log_sink.hpp"

namespace canfdcom::pcap {

/// The numbers are those of tcpdump's list of link types.
enum class LinkType : std::uint16_t {
    null = 0,
    ethernet = 1,
    old_raw = 12,
    raw = 101,
    loop = 108,
    linux_cooked = 113,
    usbmon = 189,
    usbmon_mapped = 220,
    socketcan = 227,
    ipv4 = 228,
    ipv6 = 229,
    usbpcap = 249,
    linux_cooked_2 = 276,
};

/// The byte order of the machine that wrote a capture.
struct ByteOrder {
    bool is_big = false;

    std::uint32_t load(ByteView bytes, std::size_t at, std::size_t size) const {
        const ByteView field = bytes.subspan(at, size);
        return is_big ? load_big_endian(field) : load_little_endian(field);
    }
};

inline constexpr ByteOrder network_order{true};

/// It is valid during the call that passes it.
struct Packet {
    ByteView bytes;
    std::size_t missing = 0;  // how many more it had than were captured
    LinkType link = LinkType::null;
    ByteOrder order;
    std::string_view interface;
    Passage passage;
    std::uint64_t number = 0;  // as Wireshark counts
};

/// Reads the packets of a pcap or pcapng file, from blocks of any size.
class PacketReader {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void on_packet(const Packet& packet) = 0;

        /// The file is damaged or cut short at this packet, and nothing more comes.
        virtual void on_broken_file(FaultKind kind, const std::string& reason,
                                    std::uint64_t number) = 0;
    };

    /// The rest of a longer packet counts as not captured.
    static constexpr std::size_t longest_record = std::size_t{512} * 1024;

    explicit PacketReader(Listener& listener) : listener_(listener) {}

    void feed(ByteView block);
    void finish();

private:
    enum class Format { unknown, pcap, pcapng, broken };

    struct Interface {
        LinkType link = LinkType::null;
        std::string name{};
        std::uint64_t ticks_per_second = 1'000'000;
        std::int64_t offset_in_seconds = 0;

        std::optional<Timestamp> time_of(std::uint64_t ticks) const;
    };

    /// The size of the record that `bytes` start with, or how many it takes to tell.
    std::size_t measure(ByteView bytes);
    void read_record(ByteView record, bool is_whole);
    void read_block(ByteView block, bool is_whole);
    void read_interface(ByteView body);
    void read_packet_block(ByteView body, std::uint32_t interface, bool is_whole);
    void pass(const Interface& interface, ByteView bytes, std::size_t length, Passage passage);
    void give_up(FaultKind kind, std::string_view reason);

    template <typename OnOption>
    void for_each_option(ByteView options, const OnOption& on_option) const;

    Listener& listener_;
    Format format_ = Format::unknown;
    ByteOrder order_;
    std::vector<Interface> interfaces_;
    Bytes held_;
    std::size_t to_skip_ = 0;
    std::uint64_t count_ = 0;
};

}  // namespace canfdcom::pcap
