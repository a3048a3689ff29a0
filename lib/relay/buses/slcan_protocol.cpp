// We are an SLCAN adapter.

#include <algorithm>

#include "base/strings.hpp"
#include "codec/mode.hpp"
#include "codec/modes/table.hpp"
#include "relay/buses/client.hpp"

namespace canfdcom {
namespace {

bool ends_line(Byte byte) {
    return byte == '\r' || byte == '\n' || byte == '\a';
}

bool starts_frame(Byte byte) {
    return is_one_of(static_cast<char>(byte), "tTrRdDbBx");
}

/// The answer to a frame says whether it was taken. So a line waits as it came, until its turn.
class SlcanProtocol final : public Protocol, DecoderSink {
public:
    explicit SlcanProtocol(Client& client)
        : Protocol(client),
          adapter_(client, client.hub().tally(), SlcanAdapter::Channel::closed),
          decoder_(make_decoder({.mode = &modes::slcan, .role = Role::converter}, Flow::to_can,
                                *this)) {}

    void feed(ByteView bytes) override {
        unread_.push(bytes);
        resume();
    }

    bool is_waiting() const override { return !unread_.empty(); }

    void resume() override {
        ByteView rest = unread_.items();
        while (!rest.empty()) {
            const bool may_be_frame = decoder_->pending() > 0 || starts_frame(rest[0]);
            if (may_be_frame && adapter_.transmits() && !client_.may_transmit()) break;
            const std::size_t line = std::ranges::find_if(rest, ends_line) - rest.begin();
            const std::size_t size = std::min(line + 1, rest.size());
            decoder_->feed(rest.first(size));
            rest = rest.subspan(size);
        }
        unread_.pop(unread_.size() - rest.size());
    }

    void finish() override {
        decoder_->feed(unread_.items());
        unread_.clear();
        if (decoder_->pending() == 0) return;
        client_.input_tally().fault(Direction::sent, FaultKind::incomplete,
                                    "the client disconnected in the middle of a line");
    }

    void drop_unread() override {
        const std::string_view text = as_text(unread_.items());
        const auto is_frame = [](std::string_view line) {
            return !line.empty() && starts_frame(static_cast<Byte>(line[0]));
        };
        client_.input_tally().drop(Direction::sent, Drop::unsent,
                                   std::ranges::count_if(split(text, '\r'), is_frame));
        unread_.clear();
    }

    void write(const FrameEvent& event) override {
        client_.outbox().push(adapter_.report(event.frame, event.time.value_or(0s)), true);
    }

    bool may_leave_unannounced() const override { return !adapter_.receives(); }

private:
    void on_frame(const FrameEvent& event) override {
        client_.input_tally();  // so that a refusal names this client
        const auto transmit = [&] { client_.transmit(event.frame); };
        client_.reply(as_bytes(adapter_.take(event.frame, Direction::sent, transmit)));
    }

    void on_packet(const Record& record) override {
        client_.reply(as_bytes(adapter_.answer(record.bytes)));
        client_.set_active(adapter_.receives(), adapter_.transmits());
    }

    void on_damage(const Damage& damage) override {
        client_.reply(as_bytes(SlcanAdapter::refusal));
        client_.input_tally().fault(Direction::sent, damage);
    }

    SlcanAdapter adapter_;
    std::unique_ptr<Decoder> decoder_;
    Fifo<Byte> unread_;
};

}  // namespace

std::unique_ptr<Protocol> make_slcan_protocol(Client& client) {
    return std::make_unique<SlcanProtocol>(client);
}

}  // namespace canfdcom
