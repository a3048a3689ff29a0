#include "capture/packets/source.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace canfdcom {
namespace {

class Sampler final : public CaptureSink {
public:
    std::array<Sample, 2> samples = {{{Flow::from_can}, {Flow::to_can}}};

private:
    static constexpr std::size_t enough = 4096;

    Sample& sample_for(Direction direction) {
        return samples[direction == Direction::sent ? 1 : 0];
    }

    void on_chunk(const Chunk& chunk) override {
        Sample& sample = sample_for(chunk.passage.direction);
        if (sample.bytes.size() == enough) return;
        append(sample.bytes,
               chunk.bytes.first(std::min(chunk.bytes.size(), enough - sample.bytes.size())));
        if (chunk.ending == Ending::read) sample.mark(Pause::gap);
    }

    void on_fault(FaultKind /*kind*/, const Message& /*reason*/, std::uint64_t /*line*/,
                  Direction direction) override {
        sample_for(direction).mark(Pause::end);
    }
};

void deliver_without_status(const FtdiStatus& ftdi, const Piece& piece, CaptureSink& sink) {
    const Passage passage{piece.arrival.time, piece.direction};
    const std::uint64_t number = piece.arrival.packet;
    bool has_data = false;
    ftdi.for_each_packet(piece.bytes, [&](ByteView packet) {
        const auto report = [&](FaultKind kind, const char* reason) {
            sink.on_fault(kind, reason, number, piece.direction);
        };
        if (packet.size() < FtdiStatus::size) return;
        if (ftdi.is_guessed && !FtdiStatus::may_start(packet)) {
            return report(FaultKind::lost_bytes,
                          "the packet is left out, because it lacks the FTDI status bytes that the "
                          "other packets have");
        }
        if (packet.size() == FtdiStatus::size) return;
        if ((packet[1] & FtdiStatus::parity_or_framing_error) != 0) {
            return report(FaultKind::line_error,
                          "the FTDI chip marked a parity or framing error, so the packet is left "
                          "out; check the baud rate and parity");
        }
        sink.on_chunk({packet.subspan(FtdiStatus::size), passage, number, Ending::open});
        has_data = true;
        if ((packet[1] & FtdiStatus::overrun) != 0)
            report(FaultKind::lost_bytes, "the FTDI chip lost bytes, because its buffer was full");
    });
    if (has_data) sink.on_chunk({{}, passage, number, piece.ending});
}

}  // namespace

std::string describe_cut(std::size_t captured, std::size_t length) {
    return fmt::format(
        "the packet was cut short, to {} of {} bytes; capture again with a larger snapshot length",
        captured, length);
}

void Source::deliver(const Piece& piece, CaptureSink& sink) {
    if (piece.kind == Piece::Kind::end) return sink.on_break();
    if (piece.kind == Piece::Kind::loss) {
        sink.on_fault(FaultKind::lost_bytes, std::string(as_text(piece.bytes)),
                      piece.arrival.packet, piece.direction);
        sink.on_chunk(
            {{}, {piece.arrival.time, piece.direction}, piece.arrival.packet, Ending::read});
        return;
    }
    if (piece.direction == Direction::received) {
        if (!ftdi.is_present) {
            ftdi.is_present = find_ftdi_status(ftdi, {&piece, 1}) == FtdiEvidence::certain;
            ftdi.is_guessed = true;
        }
        if (*ftdi.is_present) return deliver_without_status(ftdi, piece, sink);
    }
    sink.on_chunk(
        {piece.bytes, {piece.arrival.time, piece.direction}, piece.arrival.packet, piece.ending});
}

FtdiEvidence find_ftdi_status(const FtdiStatus& ftdi, std::span<const Piece> pieces) {
    std::size_t packets = 0;
    std::size_t possible = 0;
    bool is_certain = false;
    for (const Piece& piece : pieces) {
        if (piece.kind != Piece::Kind::bytes || piece.direction != Direction::received) continue;
        ftdi.for_each_packet(piece.bytes, [&](ByteView packet) {
            if (packet.size() < FtdiStatus::size && piece.ending == Ending::open) return;
            ++packets;
            possible += FtdiStatus::may_start(packet) ? 1 : 0;
            is_certain |= FtdiStatus::surely_starts(packet);
        });
    }
    if (possible < packets || packets == 0) return FtdiEvidence::absent;
    return is_certain ? FtdiEvidence::certain : FtdiEvidence::possible;
}

std::array<Sample, 2> sample_of(Source source, std::span<const Piece> pieces) {
    Sampler sampler;
    for (const Piece& piece : pieces) source.deliver(piece, sampler);
    return sampler.samples;
}

}  // namespace canfdcom
