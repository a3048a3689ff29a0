// The bus `-`: candump lines on stdin, and frames in any format on stdout.

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>

#include "base/format.hpp"
#include "io/posix/extras.hpp"
#include "logs/readers/candump_reader.hpp"
#include "relay/loop/bus.hpp"
#include "relay/replay_clock.hpp"

namespace canfdcom {
namespace {

bool is_regular_file(int descriptor) {
    struct stat status{};
    return ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

/// Stdout, written without blocking. Other processes share its flags, so those stay as they are.
class Stdout {
public:
    int descriptor() const { return own_ ? own_.get() : STDOUT_FILENO; }

    /// A pipe takes this much whole or not at all, so its reader never gets half a frame.
    std::size_t largest_write() const { return is_file_ ? Output::block_size : PIPE_BUF; }

    std::size_t write(ByteView bytes) const {
        if (!own_ && !is_file_ && !glance_at({STDOUT_FILENO, false, true}).writable) return 0;
        const ssize_t size = ::write(descriptor(), bytes.data(), bytes.size());
        if (size >= 0) return size;
        if (errno == EAGAIN || errno == EINTR) return 0;
        if (errno == EPIPE) throw OutputClosed{};
        throw WriteError(fmt::format("stdout: cannot write: {}", std::strerror(errno)));
    }

private:
    bool is_file_ = is_regular_file(STDOUT_FILENO);
    Descriptor own_ = reopen_without_blocking(STDOUT_FILENO);
};

/// Hands each record of a FrameWriter to a queue.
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

class StdioBus final : public Bus, CandumpReader::Sink {
public:
    StdioBus(const BusOptions& options, Client& client, Tally& tally)
        : Bus(client, tally), writer_(make_frame_writer(options.writer, output_)) {
        output_.end_record(0);  // the format's header
        if (options.realtime) clock_.emplace();
        // Otherwise a key pressed in the shell would suspend a background job, and the bus with it.
        std::signal(SIGTTIN, SIG_IGN);
    }

    std::string name() const override { return "stdin"; }
    Patience patience() const override { return patience_; }

    Deadline prepare(Watches watches, bool reading) override {
        reading_ = reading;
        watches[0] = {STDIN_FILENO, reading && !at_end_ && held_.empty()};
        watches[1] = {stdout_.descriptor(), false, blocked_};
        return reading && !held_.empty() ? clock_->due_at(held_.front().time) : Deadline{};
    }

    void serve(Watches watches, Instant now) override {
        if (watches[1].writable) blocked_ = false;
        if (watches[0].readable) read();
        while (reading_ && !held_.empty() && clock_->due_at(held_.front().time) <= now) {
            clock_->advance(held_.front().time, now);
            client_.on_bus_frame(held_.front().frame, held_.front().line);
            held_.pop();
        }
        if (at_end_ && held_.empty() && !std::exchange(told_of_end_, true)) client_.on_bus_end();
    }

    void send(const Frame& frame, Timestamp time) override {
        writer_->write(frame, {time, Heading::received});
        output_.end_record(1);
    }

    void flush() override {
        while (!blocked_ && !queue_.empty()) {
            const ByteView due = queue_.due({}, stdout_.largest_write());
            const std::size_t size = stdout_.write(due);
            blocked_ = size < due.size();
            tally_.pass(Way::to_bus, queue_.consume(size, {}));
        }
    }

private:
    struct Held {
        Frame frame;
        std::optional<Timestamp> time;
        std::uint64_t line;
    };

    void read() {
        const ssize_t size = ::read(STDIN_FILENO, block_.data(), block_.size());
        if (size > 0) {
            reader_.feed(ByteView{block_}.first(size));
        } else if (size == 0) {
            at_end_ = true;
            reader_.finish();
        } else if (errno == EIO && ::isatty(STDIN_FILENO) == 1) {
            at_end_ = true;
            tally_.say("stdin: no longer read, since this is a background job");
        } else if (errno == EBADF) {
            at_end_ = true;  // as nohup leaves it
        } else if (errno != EAGAIN && errno != EINTR) {
            throw_system_error(name(), "cannot read");
        }
    }

    void on_frame(const Frame& frame, std::optional<Timestamp> time, std::uint64_t line) override {
        if (clock_) {
            held_.push({frame, time, line});
        } else {
            client_.on_bus_frame(frame, line);
        }
    }

    void on_fault(FaultKind kind, const std::string& reason, std::uint64_t line) override {
        tally_.fault(Way::to_port, kind, reason, line);
    }

    Patience patience_ = is_regular_file(STDIN_FILENO) ? Patience::for_link : Patience::for_room;
    CandumpReader reader_{*this};
    std::array<Byte, 16384> block_{};
    std::optional<ReplayClock> clock_;
    Fifo<Held> held_;
    bool reading_ = false;
    bool at_end_ = false;
    bool told_of_end_ = false;

    Stdout stdout_;
    QueueOutput output_{queue_};
    std::unique_ptr<FrameWriter> writer_;
    bool blocked_ = false;
};

}  // namespace

std::unique_ptr<Bus> open_stdio_bus(const BusOptions& options, Bus::Client& client, Tally& tally) {
    return std::make_unique<StdioBus>(options, client, tally);
}

}  // namespace canfdcom
