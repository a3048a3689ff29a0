// pcapng, little-endian, with one interface of link type LINKTYPE_CAN_SOCKETCAN.

#include <array>
#include <cstring>

#include "can/socketcan.hpp"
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

class PcapngWriter final : public FrameWriter {
public:
    PcapngWriter(const WriterOptions& options, Output& output) : output_(output), times_(options) {
        constexpr std::uint32_t version_1_0 = 1;
        constexpr std::uint32_t unknown_length = 0xFFFFFFFF;
        begin(section_block);
        put({byte_order_magic, version_1_0, unknown_length, unknown_length});
        end();

        begin(interface_block);
        put({static_cast<std::uint32_t>(LinkType::socketcan),
             socketcan::header_size + max_fd_length});
        put_option_header(name_option, options.interface.size());
        put_padded(as_bytes(options.interface));
        put_option_header(0, 0);
        end();
    }

    void write(const Frame& frame, const Passage& passage) override {
        const auto packet = packet_of(frame);
        const auto size = static_cast<std::uint32_t>(socketcan::header_size + max_length(frame.fd));
        const std::uint64_t microseconds = times_.of(passage.time) / 1us;
        begin(packet_block);
        put({0, static_cast<std::uint32_t>(microseconds >> 32),
             static_cast<std::uint32_t>(microseconds), size, size});
        put_padded({packet.data(), size});
        if (passage.direction != Direction::unknown) {
            put_option_header(flags_option, 4);
            put({passage.direction == Direction::received ? inbound : outbound});
            put_option_header(0, 0);
        }
        end();
    }

private:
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
    Bytes block_;
};

}  // namespace

std::unique_ptr<FrameWriter> make_pcapng_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<PcapngWriter>(options, output);
}

}  // namespace canfdcom
