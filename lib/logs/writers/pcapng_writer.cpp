// pcapng, little-endian, with interfaces of link type LINKTYPE_CAN_SOCKETCAN.

#include <array>
#include <cstring>

#include "can/socketcan.hpp"
#include "logs/bus_names.hpp"
#include "logs/pcap/packet_reader.hpp"
#include "logs/pcap/pcapng.hpp"
#include "logs/writers/writers.hpp"
#include "logs/writers/written_time.hpp"

namespace canfdcom {
namespace {

using namespace pcap;

constexpr std::uint32_t byte_order_magic = 0x1A2B3C4D;

/// Readers tell FD from classic by the size, or else by the FDF flag.
std::array<Byte, socketcan::header_size + max_fd_length> packet_of(const Frame& frame) {
    using namespace socketcan;
    std::array<Byte, header_size + max_fd_length> packet{};
    store_big_endian(std::span{packet}.first<4>(), frame.id | (frame.extended ? extended_flag : 0) |
                                                       (frame.remote ? remote_flag : 0));
    packet[4] = frame.length;
    packet[5] = static_cast<Byte>((frame.brs ? brs_flag : 0) | (frame.esi ? esi_flag : 0) |
                                  (frame.fd ? fd_flag : 0));
    std::memcpy(&packet[header_size], frame.data.data(), frame.payload().size());
    return packet;
}

class PcapngWriter final : public FrameSink {
public:
    PcapngWriter(const WriterOptions& options, Output& output)
        : output_(output), times_(options), buses_(options) {
        constexpr std::uint32_t version_1_0 = 1;
        constexpr std::uint32_t unknown_length = 0xFFFFFFFF;
        begin(section_block);
        put({byte_order_magic, version_1_0, unknown_length, unknown_length});
        end();
        if (!options.keeps_bus) interface_of({});
    }

    void on_frame(const FrameEvent& event) override {
        const Frame& frame = event.frame;
        const auto packet = packet_of(frame);
        const auto size = static_cast<std::uint32_t>(socketcan::header_size + max_length(frame.fd));
        const std::uint64_t microseconds = times_.of(event.time) / 1us;
        const std::uint32_t number = interface_of(event.bus);
        begin(packet_block);
        put({number, static_cast<std::uint32_t>(microseconds >> 32),
             static_cast<std::uint32_t>(microseconds), size, size});
        put_padded({packet.data(), size});
        if (event.direction != Direction::unknown) {
            put_option_header(flags_option, 4);
            put({event.direction == Direction::received ? inbound : outbound});
            put_option_header(0, 0);
        }
        end();
    }

private:
    /// Describes it before its first packet.
    std::uint32_t interface_of(std::string_view logged) {
        const BusNames::Bus& bus = buses_.of(logged);
        if (bus.index < interfaces_) return static_cast<std::uint32_t>(bus.index);
        begin(interface_block);
        put({static_cast<std::uint32_t>(LinkType::socketcan),
             socketcan::header_size + max_fd_length});
        put_option_header(name_option, bus.interface.size());
        put_padded(as_bytes(bus.interface));
        put_option_header(0, 0);
        end();
        return interfaces_++;
    }

    void begin(std::uint32_t type) {
        block_.clear();
        put({type, 0});
    }

    void put(std::initializer_list<std::uint32_t> words) {
        for (const std::uint32_t word : words) {
            block_.resize(block_.size() + 4);
            store_little_endian(std::span{block_}.last(4), word);
        }
    }

    void put_option_header(std::uint32_t code, std::size_t size) {
        put({code | static_cast<std::uint32_t>(size) << 16});
    }

    void put_padded(ByteView bytes) {
        append(block_, bytes);
        block_.resize(padded(block_.size()));
    }

    /// A block has its length at both ends.
    void end() {
        const auto size = static_cast<std::uint32_t>(block_.size() + 4);
        put({size});
        store_little_endian(std::span{block_}.subspan(4, 4), size);
        output_.write(as_text(block_));
    }

    Output& output_;
    WrittenTime times_;
    BusNames buses_;
    std::uint32_t interfaces_ = 0;
    Bytes block_;
};

}  // namespace

std::unique_ptr<FrameSink> make_pcapng_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<PcapngWriter>(options, output);
}

}  // namespace canfdcom
