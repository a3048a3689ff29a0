// The bus `-`: a CAN log on stdin, and frames in any format on stdout.

#include <array>
#include <utility>

#include "base/format.hpp"
#include "io/live_streams.hpp"
#include "logs/can_log_reader.hpp"
#include "logs/signatures.hpp"
#include "relay/buses/bus.hpp"
#include "relay/replay_clock.hpp"

namespace canfdcom {
namespace {

class Streams final : public StandardBus, LogSink {
public:
    Streams(std::unique_ptr<LiveInput> input, bool only_watches, const BusOptions& options,
            Hub& hub)
        : StandardBus(hub, {.name = input ? "stdin" : "stdout",
                            .waiting = input && input->is_regular_file() ? Waiting::for_link
                                                                         : Waiting::for_room,
                            .only_watches = only_watches,
                            .is_command_line = true}),
          stdin_(std::move(input)),
          reader_(*this, options.log),
          stdout_(options.output),
          writer_(make_frame_writer(options.writer, output_)) {
        name_losses("stdout");
        set_active(options.prints_frames && options.writer.format != FrameFormat::live,
                   stdin_ != nullptr);
        output_.end_record(false);  // the format's header
        if (options.realtime) clock_.emplace();
    }

    std::string description() const override { return "stdin and stdout"; }
    bool has_ended() const override { return has_ended_; }
    bool has_frames_ahead() const override {
        return stdin_ && !has_ended_ && (clock_ || is_file());
    }
    bool has_output() const override { return !outbox_.empty(); }
    bool take_loss_of_reader() override {
        return !has_reader_ && !std::exchange(told_of_loss_, true);
    }

    void print(std::string_view line) override {
        if (outbox_.is_full()) return losses().drop(Direction::received, Drop::queue_full);
        output_.write(line);
        output_.end_record(false);
    }

    void prepare(EventLoop& loop) override {
        const bool takes_input = stdin_ && !loop.is_draining();
        loop.watch(input_, takes_input && wants_input() ? stdin_->watch() : Watch{});
        loop.watch(room_, is_blocked_ ? stdout_.room() : Watch{});
        loop.watch(reader_gone_, has_reader_ ? stdout_.reader_gone() : Watch{});
        if (!takes_input) return;
        if (held() > 0 && may_transmit()) loop.wake_at_once();
        if (!unread_.empty() && wants_input()) loop.wake_at_once();
        loop.wake_at(next_replay_turn());
    }

    void serve(Instant now) override {
        if (reader_gone_.fired()) has_reader_ = false;
        if (room_.writable) is_blocked_ = false;
        if (!stdin_ || hub().loop().is_draining()) return;
        transmit_held();
        // The peer may have closed its channel since the wait began.
        if ((input_.readable || !unread_.empty()) && wants_input()) read();
        if (is_due(next_replay_turn(), now)) replay(now);
        const bool is_at_end = stdin_->state() != LiveInput::State::open;
        if (is_at_end && replay_.empty() && held() == 0 && !std::exchange(has_ended_, true))
            hub().port().serial_end().on_bus_end();
    }

    void flush() override try {
        if (hub().loop().is_draining() && !std::exchange(has_ended_output_, true)) {
            writer_->on_end();
            output_.end_record(false);
        }
        while (!is_blocked_ && !outbox_.empty()) {
            const ByteView bytes = outbox_.next(stdout_.largest_write());
            const std::size_t size = stdout_.write(bytes);
            is_blocked_ = size < bytes.size();
            count_written(outbox_.consume(size));
        }
    } catch (const OutputClosed&) {
        if (stdin_) throw;
        // The frames of --send are still to go.
        outbox_.clear();
        has_reader_ = false;
    }

    void close() override { count_what_is_left(); }

private:
    void write(const FrameEvent& event) override {
        if (has_ended_output_) return;
        writer_->on_frame(event);
        output_.end_record(true);
    }

    bool wants_input() {
        if (held() > 0 || !replay_.empty()) return false;
        // A replay reads its file ahead, so that it knows the end even if the link is then lost.
        return (clock_ && is_file()) || may_transmit();
    }

    /// A frame that had to queue would lose its spacing.
    Deadline next_replay_turn() {
        const Deadline free_at = replay_.empty() ? Deadline{} : line_free_at();
        return free_at ? std::max(*free_at, clock_->due_at(replay_.front().time)) : Deadline{};
    }

    void replay(Instant now) {
        for (; !replay_.empty() && clock_->due_at(replay_.front().time) <= now; replay_.pop()) {
            clock_->advance(replay_.front().time, now);
            offer(replay_.front().frame, replay_.front().line);
        }
    }

    void read() try {
        if (unread_.empty()) unread_ = ByteView{block_}.first(stdin_->read(block_));
        if (!unread_.empty()) {
            // A whole block may unpack to a million frames, which would all have to wait.
            constexpr std::size_t compressed_step = 256;
            if (!is_compressed_) is_compressed_ = is_blf(unread_) || unread_[0] == 0x1F;
            const ByteView step = unread_.first(
                std::min(unread_.size(), *is_compressed_ ? compressed_step : block_.size()));
            unread_ = unread_.subspan(step.size());
            reader_.feed(step);
        } else if (stdin_->state() == LiveInput::State::ended) {
            reader_.finish();
        } else if (stdin_->state() == LiveInput::State::in_background) {
            input_tally().say(
                "stdin: not read any more, because the program runs in the background");
        }
    } catch (const UsageError& error) {
        throw UsageError(error.messages.front().at("stdin"));
    }

    void on_frame(const FrameEvent& event) override {
        if (!clock_) return offer(event.frame, event.line);
        replay_.push({.frame = event.frame, .time = event.time, .line = event.line});
    }

    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line) override {
        input_tally().fault(Direction::sent, kind, reason, line);
    }

    void on_note(const Message& text, std::uint64_t line) override {
        const Message placed = text.at(line > 0 ? fmt::format("stdin:{}", line) : "stdin");
        text.severity == Severity::info ? input_tally().say(placed) : input_tally().warn(placed);
    }

    std::unique_ptr<LiveInput> stdin_;  // none if it is not read
    CanLogReader reader_;
    std::array<Byte, 16384> block_{};
    ByteView unread_;  // of block_
    std::optional<bool> is_compressed_;
    std::optional<ReplayClock> clock_;
    Fifo<FrameEvent> replay_;
    Watch input_;
    bool has_ended_ = false;

    LiveOutput stdout_;
    OutboxOutput output_{outbox_};
    std::unique_ptr<FrameSink> writer_;
    Watch room_;
    Watch reader_gone_;
    bool has_ended_output_ = false;
    bool is_blocked_ = false;
    bool has_reader_ = true;
    bool told_of_loss_ = false;
};

}  // namespace

std::unique_ptr<Bus> open_standard_bus(const BusAddress& address, const BusOptions& options,
                                       Hub& hub) {
    const bool reads = options.reads_input && !address.only_watches;
    return std::make_unique<Streams>(reads ? std::make_unique<LiveInput>() : nullptr,
                                     address.only_watches, options, hub);
}

}  // namespace canfdcom
