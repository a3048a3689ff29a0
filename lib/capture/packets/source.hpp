#pragma once

#include <array>
#include <string>
#include <vector>

#include "capture/capture.hpp"
#include "capture/packets/ftdi_status.hpp"
#include "codec/detect/identify.hpp"

namespace canfdcom {

/// The time and the number of a packet.
struct Arrival {
    std::optional<Timestamp> time;
    std::uint64_t packet = 0;
};

/// What one end of a conversation did next.
struct Piece {
    enum class Kind { bytes, loss, end };

    Kind kind = Kind::bytes;
    Direction direction = Direction::unknown;
    Arrival arrival;
    ByteView bytes{};              // of a loss, the text of its reason
    Ending ending = Ending::read;  // open if the rest of the packet is lost
};

/// The reason for the loss of a packet that the capture holds only the start of.
std::string describe_cut(std::size_t captured, std::size_t length);

/// A USB serial port or a network conversation, which may be the converter's.
struct Source {
    enum class State { open, chosen, dismissed };

    /// For --port, with the most convenient first and the most exact last.
    std::vector<std::string> names;
    std::string description;
    std::string sides{};  // which of them is the converter, and why

    std::string_view sides_advice{};
    FtdiStatus ftdi{.is_present = false};

    State state = State::open;
    std::uint64_t size = 0;
    std::uint64_t size_when_weighed = 0;
    std::size_t records = 0;  // that its first bytes decode to

    /// Passes on a piece without FTDI's status bytes.
    void deliver(const Piece& piece, CaptureSink& sink);
};

/// Whether the pieces of a source start with FTDI's status bytes.
enum class FtdiEvidence { absent, possible, certain };
FtdiEvidence find_ftdi_status(const FtdiStatus& ftdi, std::span<const Piece> pieces);

/// The first bytes of each direction, if `source` is as it says.
std::array<Sample, 2> sample_of(Source source, std::span<const Piece> pieces);

}  // namespace canfdcom
