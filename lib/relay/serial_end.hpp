#pragma once

#include "relay/serial/echo.hpp"
#include "relay/serial/receiver.hpp"
#include "relay/serial/transmitter.hpp"
#include "relay/slcan_adapter.hpp"

namespace canfdcom {

/// What a user asks of a SerialEnd, besides the converter's settings.
struct SerialEndOptions {
    bool echo = false;                           // the line returns what is written
    bool finds_bitrate = false;                  // host
    bool gives_hints = false;                    // host: a person is watching
    std::optional<std::uint32_t> bus_bitrate{};  // converter: frames pass only at this rate
};

/// What stands between a port and a bus: a converter's Host, or the Converter itself. It does no
/// I/O and reads no clock. Its owner hands it bytes and frames, and writes out its queue.
class SerialEnd : public CanController, protected DecoderSink {
public:
    class Outlet {
    public:
        virtual ~Outlet() = default;
        virtual void to_bus(const Frame& frame) = 0;

        /// Throws IoError if the port cannot.
        virtual void set_serial_line(const SerialLine& line) = 0;
    };

    struct Context {
        Outlet& outlet;
        Tally& tally;
        Medium medium;
        SerialEndOptions options{};
    };

    const Settings& settings() const { return settings_; }

    virtual std::optional<std::uint32_t> bitrate() const { return settings_.effective_bitrate(); }
    virtual Flow written_flow() const = 0;

    // From the port.
    virtual void on_connected() {}
    virtual void on_disconnected() = 0;
    void on_bytes(ByteView bytes, Instant now);
    void on_line_error() { receiver_.mark_corrupt(); }
    void on_quiet(Instant time);
    Deadline quiet_deadline() const;

    /// In a mode that needs gaps, the end of a datagram is one.
    void on_end_of_datagram();

    /// How many of the latest bytes are no whole record yet.
    std::size_t undecided_bytes() const { return receiver_.pending(); }

    /// A record of outgoing(), which stands for so many frames, has begun to leave.
    virtual void on_written(ByteView record, unsigned frames, Instant now) = 0;

    /// Frames whose bytes have begun to arrive by now are not to be passed on.
    void ignore_earlier_frames() { receiver_.mark(); }

    /// Whether only a pause shows where a received serial frame ends.
    bool needs_gaps() const { return needs_gaps_; }

    /// Whether bytes may be left in the port for a while, although their gaps are then lost.
    bool bytes_can_wait() const { return medium_ != Medium::uart && !needs_gaps_; }
    virtual bool wants_bytes() const { return true; }

    // From the bus. `line` names the frame in messages, or is 0.
    virtual void on_bus_frame(const Frame& frame, std::uint64_t line, Instant now) = 0;
    void set_sender(SenderId sender) { transmitter_.set_sender(sender); }
    std::size_t queued_records() const { return transmitter_.queued_records(); }
    virtual bool wants_frames() const { return !transmitter_.congested(); }
    /// Whether frames are of use only while there is a peer at the port.
    virtual bool needs_link() const { return true; }

    /// Whether the peer has asked for no frames for now.
    virtual bool is_closed() const { return false; }

    /// The frames that follow, if any, do not continue those before.
    void on_bus_end() { transmitter_.finish(); }

    /// Does what is due by the clock alone.
    virtual void tick(Instant now) { now_ = now; }
    virtual Deadline tick_deadline() const { return std::nullopt; }

    /// The run ends: counts what is left.
    virtual void stop() { transmitter_.finish(); }

    /// Whether frames can leave. Until then they wait outside outgoing().
    virtual bool is_set_up() const { return true; }

    /// Whether the bit rate is still being looked for.
    virtual bool is_searching() const { return false; }

    /// Whether the baud rate is known to limit the traffic.
    virtual bool is_limited_by_baud() const { return true; }

    /// What to send after the last frame.
    virtual Bytes closing_command() const { return {}; }

    /// Counts and forgets the frames that have not left.
    void drop_unsent();

    /// Bytes for the port.
    SendQueue& outgoing() { return transmitter_.queue(); }
    const SendQueue& outgoing() const { return transmitter_.queue(); }

    /// Whether the rate holds already, as far as anyone knows, so that nothing needs to change.
    virtual bool runs_at(std::uint32_t rate) const;

    /// Whether request_silence() changes the adapter.
    virtual bool can_be_silenced() const { return false; }

    bool request_bitrate(std::uint32_t rate) override;
    bool request_data_bitrate(std::uint32_t rate) override;

protected:
    SerialEnd(Settings settings, const Context& context);

    /// For the mode that is set. A host reads the from-can flow, and a converter the to-can flow.
    Reading reading_for(Role role) const;

    void read_by(Reading reading) {
        needs_gaps_ = reading.needs_gaps;
        receiver_.read_by(std::move(reading));
    }

    /// The bytes from the port that are no echo.
    virtual void take_bytes(ByteView bytes) { receiver_.feed(bytes, now_); }

    void on_damage(const Damage& damage) override { tally_.fault(Direction::received, damage); }

    Settings settings_;
    Outlet& outlet_;
    Tally& tally_;
    Medium medium_;
    const SerialEndOptions options_;
    EchoGuard echo_;
    Receiver receiver_;
    Transmitter transmitter_;
    Instant now_;

private:
    bool needs_gaps_ = false;
};

}  // namespace canfdcom
