#include "logs/can_log_reader.hpp"

#include <optional>
#include <utility>

#include "base/error.hpp"
#include "logs/blf/blf_reader.hpp"
#include "logs/pcap/socketcan_packet.hpp"
#include "logs/readers/text_log.hpp"
#include "logs/signatures.hpp"
#include "text/gzip_filter.hpp"

namespace canfdcom {

class CanLogReader::State final : pcap::PacketReader::Listener {
public:
    State(LogSink& sink, const LogOptions& options)
        : sink_(sink), buses_(options, sink), options_(options) {}

    void feed(ByteView block) { gzip_.feed(block); }

    void finish() {
        const std::optional<GzipFilter::Fault> fault = gzip_.finish();
        if (!text_ && !packets_ && !blf_) start();
        if (blf_) blf_->finish();
        if (text_) text_->finish();
        if (packets_) packets_->finish();
        if (fault) sink_.on_fault(fault->kind, fault->reason, 0);
        buses_.finish();
        if (has_other_packets_ && !has_frames_) {
            throw UsageError(
                "this packet capture holds no CAN frames; canfdcom-decode finds the frames in "
                "USB and network traffic");
        }
    }

private:
    void read(ByteView block) {
        if (text_) return text_->feed(block);
        if (packets_) return packets_->feed(block);
        if (blf_) return blf_->feed(block);
        append(start_, block);
        if (!may_become_signature(start_)) start();
    }

    void start() {
        if (const auto advice = name_foreign_file(start_)) throw UsageError(std::string(*advice));
        if (is_packet_capture(start_)) {
            packets_.emplace(static_cast<Listener&>(*this));
        } else if (is_blf(start_)) {
            blf_.emplace(buses_, sink_);
        } else {
            text_.emplace(buses_, sink_, options_);
        }
        const Bytes start = std::exchange(start_, {});
        if (!start.empty()) read(start);
    }

    void on_packet(const pcap::Packet& packet) override {
        const LogEntry* const entry = frames_.read(packet);
        (entry != nullptr ? has_frames_ : has_other_packets_) = true;
        if (entry != nullptr) buses_.pass(*entry, packet.number);
    }

    void on_broken_file(FaultKind kind, const std::string& reason, std::uint64_t number) override {
        sink_.on_fault(kind, reason, number);
    }

    LogSink& sink_;
    logs::BusChoice buses_;
    LogOptions options_;
    GzipFilter gzip_{[this](ByteView block) { read(block); }};
    Bytes start_;
    std::optional<blf::Reader> blf_;
    std::optional<logs::TextLog> text_;
    std::optional<pcap::PacketReader> packets_;
    pcap::SocketCanPackets frames_;
    bool has_frames_ = false;
    bool has_other_packets_ = false;
};

CanLogReader::CanLogReader(LogSink& sink, const LogOptions& options)
    : state_(std::make_unique<State>(sink, options)) {}

CanLogReader::~CanLogReader() = default;

void CanLogReader::feed(ByteView block) {
    state_->feed(block);
}

void CanLogReader::finish() {
    state_->finish();
}

}  // namespace canfdcom
