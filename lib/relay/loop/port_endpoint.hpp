#pragma once

#include "relay/logging/port_capture.hpp"
#include "relay/loop/channel.hpp"
#include "relay/serial/load_meter.hpp"
#include "relay/serial_end.hpp"

namespace canfdcom {

/// The PORT of a run: it carries bytes between the port and the SerialEnd.
class PortEndpoint final : public Endpoint, Channel::Listener, SerialEnd::Outlet, DecoderSink {
public:
    /// The CAN side.
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void on_received(const Frame& frame) = 0;

        /// Whether frames are of use now. If not, they wait in the port if they can.
        virtual bool has_room() const = 0;

        /// Whether on_sent() is wanted for this sender's frames, which costs decoding them.
        virtual bool wants_sent(SenderId sender) const = 0;

        /// A frame as the port's peer reads it from the bytes that were written.
        virtual void on_sent(const Frame& frame, SenderId sender) = 0;
    };

    struct Options {
        bool warns_of_load = false;
        bool needs_proof = false;  // frames that a server may have thrown away count as lost
    };

    PortEndpoint(std::unique_ptr<Port> port, const Options& options, Listener& listener,
                 EventLoop& loop, Tally& tally);

    SerialEnd::Outlet& outlet() { return *this; }
    Port& port() const { return channel_.port(); }
    SerialEnd& serial_end() const { return *serial_end_; }

    void start(SerialEnd& serial_end, PortCapture* capture);

    bool connected() const { return channel_.connected(); }
    bool is_setting_up() const { return connected() && !serial_end_->is_set_up(); }

    /// The frames of this sender come from a file, and so may wait for the next peer.
    void keep_frames_of(SenderId sender) { file_sender_ = sender; }

    /// Lets in a peer that has come since the last wait. It looks once in a turn.
    void look_for_peer();

    /// What has arrived by now is not passed on as a reply.
    void ignore_earlier_frames();

    /// How many records were written, and how many bytes passed each way.
    std::uint64_t records_written() const { return records_written_; }
    std::uint64_t bytes_read() const { return bytes_read_; }
    std::uint64_t bytes_written() const { return bytes_written_; }

    /// Counts and forgets the frames that have not left.
    void drop_unsent();

    void prepare(EventLoop& loop) override;
    void serve(Instant now) override;
    void flush() override;

    /// Sends the adapter its closing command. This waits, for at most a second.
    void close() override;

private:
    bool wants_bytes() const;
    void measure(LoadMeter& meter, std::size_t bytes, std::string_view direction);
    void report_sent(ByteView record, SenderId sender);
    void count_rejection();
    void discard_input_until(Instant end);

    void to_bus(const Frame& frame) override { listener_.on_received(frame); }
    void set_serial_line(const SerialLine& line) override { port().set_serial_line(line); }

    void on_connected() override;
    void on_disconnected() override;
    void on_read(ByteView bytes, bool has_line_error) override;
    void on_written(ByteView bytes) override;

    void on_frame(const FrameEvent& event) override;
    void on_damage(const Damage& /*damage*/) override {}

    const Options options_;
    Listener& listener_;
    EventLoop& loop_;
    Environment& environment_;
    Tally& tally_;
    Channel channel_;
    SerialEnd* serial_end_ = nullptr;
    PortCapture* capture_ = nullptr;
    std::optional<SenderId> file_sender_;

    Instant wait_began_;
    bool looked_for_peer_ = false;
    LoadMeter read_load_;
    LoadMeter write_load_;
    std::uint64_t bytes_read_ = 0;
    std::uint64_t bytes_written_ = 0;
    std::uint64_t records_written_ = 0;
    std::uint64_t frames_to_peer_ = 0;  // on this link
    Instant last_frame_written_;
    bool left_inside_record_ = false;

    std::unique_ptr<Decoder> sent_decoder_;
    const Mode* decoded_mode_ = nullptr;
    SenderId decoded_sender_{};
};

}  // namespace canfdcom
