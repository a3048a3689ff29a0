// Log lines out, and a CAN log of any format in.

#include <utility>

#include "base/error.hpp"
#include "logs/can_log_reader.hpp"
#include "relay/buses/client.hpp"

namespace canfdcom {
namespace {

class CandumpProtocol final : public Protocol, LogSink {
public:
    explicit CandumpProtocol(Client& client)
        : Protocol(client),
          output_(client.outbox()),
          writer_(make_frame_writer({.interface = client.options().writer.interface}, output_)) {
        client.set_active(true, true);
    }

    void feed(ByteView bytes) override {
        // A damaged gzip stream shows only at its end, and a client's stream has none.
        if (!std::exchange(has_begun_, true) && as_text(bytes).starts_with("\x1F\x8B"))
            throw UsageError("this starts as a gzip file; send the lines unpacked");
        is_inside_line_ = bytes.back() != '\n' && bytes.back() != '\r';
        reader_.feed(bytes);
    }

    void finish() override {
        if (is_inside_line_)
            on_fault(FaultKind::incomplete, "the client disconnected in the middle of a line", 0);
    }

    void write(const FrameEvent& event) override {
        writer_->on_frame(event);
        output_.end_record(true);
    }

private:
    void on_frame(const FrameEvent& event) override { client_.offer(event.frame, event.line); }

    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line) override {
        client_.input_tally().fault(Direction::sent, kind, reason, line);
    }

    void on_note(const Message& text, std::uint64_t /*line*/) override {
        client_.input_tally().warn(text.at(client_.name()));
    }

    OutboxOutput output_;
    std::unique_ptr<FrameSink> writer_;
    CanLogReader reader_{*this};
    bool has_begun_ = false;
    bool is_inside_line_ = false;
};

}  // namespace

std::unique_ptr<Protocol> make_candump_protocol(Client& client) {
    return std::make_unique<CandumpProtocol>(client);
}

}  // namespace canfdcom
