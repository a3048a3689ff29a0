// A pcap or pcapng file: USB transfers, network conversations or SocketCAN's frames.

#include "capture/container.hpp"
#include "capture/packets/ip_conversations.hpp"
#include "capture/packets/usb_ports.hpp"
#include "logs/pcap/socketcan_packet.hpp"
#include "logs/readers/bus_choice.hpp"

namespace canfdcom {
namespace {

class PacketCapture final : public ContainerReader, pcap::PacketReader::Listener {
public:
    PacketCapture(const CaptureOptions& options, CaptureSink& sink)
        : options_(options), sink_(sink) {}

    void feed(ByteView block) override { packets_.feed(block); }

    void hurry() override {
        conversations_.hurry();
        choice_.hurry();
    }

    void finish() override {
        packets_.finish();
        conversations_.finish();
        if (has_packets_) choice_.finish();
        if (buses_) buses_->finish();
        if (damage_) sink_.on_fault(damage_->kind, damage_->reason, damage_->packet, {});
    }

private:
    struct FileDamage {
        FaultKind kind;
        std::string reason;
        std::uint64_t packet;
    };

    void on_packet(const pcap::Packet& packet) override {
        has_packets_ = true;
        const Arrival arrival{packet.passage.time, packet.number};
        if (const auto segment = parse_segment(packet)) {
            conversations_.read(*segment, arrival);
        } else if (const auto transfer = parse_usb_transfer(packet)) {
            ports_.read(*transfer, arrival);
        } else if (const LogEntry* const entry = frames_.read(packet)) {
            if (!choice_.take_frames(packet.number)) return;
            if (!buses_) buses_.emplace(options_.log, sink_.frames());
            buses_->pass(*entry, packet.number);
        }
    }

    /// The damage is reported last, since packets before it may still be held.
    void on_broken_file(FaultKind kind, const std::string& reason, std::uint64_t number) override {
        damage_ = {kind, reason, number};
    }

    const CaptureOptions& options_;
    CaptureSink& sink_;
    pcap::PacketReader packets_{*this};
    SourceChoice choice_{options_, sink_};
    IpConversations conversations_{options_, choice_};
    UsbPorts ports_{choice_};
    pcap::SocketCanPackets frames_;
    std::optional<logs::BusChoice> buses_;
    std::optional<FileDamage> damage_;
    bool has_packets_ = false;
};

}  // namespace

std::unique_ptr<ContainerReader> make_packet_reader(const CaptureOptions& options,
                                                    CaptureSink& sink) {
    return std::make_unique<PacketCapture>(options, sink);
}

}  // namespace canfdcom
