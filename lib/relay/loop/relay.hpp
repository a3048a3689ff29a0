#pragma once

#include "capture/capture_writer.hpp"
#include "io/file.hpp"
#include "relay/loop/bus.hpp"
#include "relay/loop/channel.hpp"
#include "relay/loop/monitor.hpp"
#include "relay/serial/load_meter.hpp"
#include "relay/serial_end.hpp"
#include "relay/task.hpp"

namespace canfdcom {

struct RelayOptions {
    std::string port;
    BusOptions bus;
    SerialEndOptions serial_end;
    TaskOptions task;
    std::string capture_path;
    bool warns_of_load = false;
    FanOut watchers;  // of the frames in both directions
    LiveView* view = nullptr;
};

/// The poll loop of the bridge and the emulator: a port and a bus, with a SerialEnd between them.
class Relay final : SerialEnd::Outlet, Channel::Client, Bus::Client {
public:
    /// Opens both ends.
    Relay(const RelayOptions& options, const SerialLine& line, Tally& tally);

    SerialEnd::Context context() {
        return {*this, tally_, channel_.port().medium(), options_.serial_end};
    }

    /// Until a stop signal, or until the task ends.
    void run(SerialEnd& serial_end);

    /// Counts what is still queued when run() has ended, in whatever way.
    void drop_unsent();

    const Task& task() const { return task_; }

private:
    void announce();
    void turn();
    void flush();
    bool is_setting_up() const;
    bool goes_on();
    bool wants_bytes() const;
    bool file_must_wait() const;
    bool wants_frames(Instant now) const;
    void watch_for_all_sent();
    void run_task();
    Deadline next_turn() const;
    void shut_down();
    void close_adapter();
    void measure(LoadMeter& meter, std::size_t bytes, std::string_view direction);

    void to_bus(const Frame& frame) override;
    void set_serial_line(const SerialLine& line) override;

    void on_connected() override;
    void on_disconnected() override;
    void on_read(ByteView bytes, bool has_line_error) override;
    void on_written(ByteView bytes) override;
    void on_record_begun(ByteView record, unsigned frames) override;

    void on_frame(const FrameEvent& event) override;
    void on_end() override;
    void on_reader_gone() override { task_.on_reader_gone(now_); }
    bool request_bitrate(std::uint32_t rate) override { return serial_end_->request_bitrate(rate); }
    bool request_data_bitrate(std::uint32_t rate) override {
        return serial_end_->request_data_bitrate(rate);
    }
    void request_silence(bool silent) override { serial_end_->request_silence(silent); }

    const RelayOptions& options_;
    Tally& tally_;
    PortAddress address_;
    std::unique_ptr<Bus> bus_;
    Channel channel_;
    SerialEnd* serial_end_ = nullptr;

    std::optional<OutputFile> capture_file_;
    std::optional<CaptureWriter> capture_;
    Task task_{options_.task};
    Monitor monitor_{options_.watchers, options_.view};
    LoadMeter read_load_;
    LoadMeter write_load_;

    // As of the latest wake-up.
    Instant now_;
    Timestamp wall_time_{};
    FrameEvent received_{.direction = Direction::received};
    bool looked_for_peer_ = false;

    Instant last_frame_written_;
    bool left_inside_record_ = false;
    bool bus_ended_ = false;
    Deadline next_look_;
};

}  // namespace canfdcom
