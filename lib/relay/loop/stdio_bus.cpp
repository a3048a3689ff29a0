// The bus `-`: a CAN log on stdin, and frames in any format on stdout.

#include <array>
#include <utility>

#include "base/format.hpp"
#include "io/live_streams.hpp"
#include "logs/can_log_reader.hpp"
#include "relay/loop/bus.hpp"
#include "relay/replay_clock.hpp"

namespace canfdcom {
namespace {

/// Hands each record of a FrameSink to a queue.
class QueueOutput final : public Output {
public:
    explicit QueueOutput(SendQueue& queue) : queue_(queue) {}

    void end_record(unsigned frames) {
        frames_ = frames;
        flush();
    }

private:
    void deliver(std::string_view block) override { queue_.push(as_bytes(block), frames_); }

    SendQueue& queue_;
    unsigned frames_ = 0;
};

class StdioBus final : public Bus {
public:
    StdioBus(const BusOptions& options, Client& client, Tally& tally)
        : Bus(client, tally),
          reads_input_(options.reads_input),
          prints_frames_(options.writer.format != FrameFormat::live),
          reader_(input_, options.log),
          stdout_(options.output),
          writer_(make_frame_writer(options.writer, output_)) {
        output_.end_record(0);  // the format's header
        if (options.realtime) clock_.emplace();
    }

    std::string name() const override { return reads_input_ ? "stdin" : "--send"; }
    Waits waits() const override { return waits_; }

    Deadline prepare(Watches watches, bool reading) override {
        reading_ = reading;
        // A replay reads its file ahead, so that it knows the end even if the link is then lost.
        const bool reads_ahead = clock_ && waits_ == Waits::for_link;
        watches[0] =
            reads_input_ && (reading || reads_ahead) && held_.empty() ? stdin_.watch() : Watch{};
        watches[1] = blocked_ ? stdout_.room() : Watch{};
        watches[2] = has_reader_ ? stdout_.reader_gone() : Watch{};
        return reading && !held_.empty() ? clock_->due_at(held_.front().time) : Deadline{};
    }

    void serve(Watches watches, Instant now) override {
        if (watches[2].fired() && std::exchange(has_reader_, false)) client_.on_reader_gone();
        if (watches[1].writable) blocked_ = false;
        if (watches[0].readable) read();
        while (reading_ && !held_.empty() && clock_->due_at(held_.front().time) <= now) {
            clock_->advance(held_.front().time, now);
            client_.on_frame(held_.front());
            held_.pop();
        }
        const bool at_end = stdin_.state() != LiveInput::State::open;
        if (at_end && held_.empty() && !std::exchange(told_of_end_, true)) client_.on_end();
    }

    void on_frame(const FrameEvent& event) override {
        if (!prints_frames_) return tally_.pass(Direction::received, 1);
        writer_->on_frame(event);
        output_.end_record(1);
    }

    void on_end() override {
        writer_->on_end();
        output_.end_record(0);
    }

    void flush() override try {
        while (!blocked_ && !queue_.empty()) {
            const ByteView due = queue_.due({}, stdout_.largest_write());
            const std::size_t size = stdout_.write(due);
            blocked_ = size < due.size();
            tally_.pass(Direction::received, queue_.consume(size, {}));
        }
    } catch (const OutputClosed&) {
        if (reads_input_) throw;
        // The frames of --send are still to go.
        queue_.clear();
        if (std::exchange(has_reader_, false)) client_.on_reader_gone();
    }

private:
    struct Input final : LogSink {
        explicit Input(StdioBus& owner) : bus(owner) {}

        void on_frame(const FrameEvent& event) override {
            if (!bus.clock_) return bus.client_.on_frame(event);
            bus.held_.push({.frame = event.frame, .time = event.time, .line = event.line});
        }
        void on_fault(FaultKind kind, const Message& reason, std::uint64_t line) override {
            bus.tally_.fault(Direction::sent, kind, reason, line);
        }
        void on_note(const Message& text, std::uint64_t line) override {
            bus.tally_.warn(text.at(line > 0 ? fmt::format("stdin:{}", line) : "stdin"));
        }

        StdioBus& bus;
    };

    void read() try {
        const std::size_t size = stdin_.read(block_);
        if (size > 0) {
            reader_.feed(ByteView{block_}.first(size));
        } else if (stdin_.state() == LiveInput::State::ended) {
            reader_.finish();
        } else if (stdin_.state() == LiveInput::State::in_background) {
            tally_.say("stdin: not read any more, because the program runs in the background");
        }
    } catch (const UsageError& error) {
        throw UsageError(error.messages.front().at("stdin"));
    }

    const bool reads_input_;
    const bool prints_frames_;
    LiveInput stdin_;
    Waits waits_ = reads_input_ && stdin_.is_regular_file() ? Waits::for_link : Waits::for_room;
    Input input_{*this};
    CanLogReader reader_;
    std::array<Byte, 16384> block_{};
    std::optional<ReplayClock> clock_;
    Fifo<FrameEvent> held_;
    bool reading_ = false;
    bool told_of_end_ = false;

    LiveOutput stdout_;
    QueueOutput output_{queue_};
    std::unique_ptr<FrameSink> writer_;
    bool blocked_ = false;
    bool has_reader_ = true;
};

}  // namespace

std::unique_ptr<Bus> open_stdio_bus(const BusOptions& options, Bus::Client& client, Tally& tally) {
    return std::make_unique<StdioBus>(options, client, tally);
}

}  // namespace canfdcom
