// The bus slcan:PORT, on which we are an SLCAN adapter.

#include "codec/mode.hpp"
#include "codec/modes/table.hpp"
#include "relay/loop/bus.hpp"
#include "relay/loop/channel.hpp"

namespace canfdcom {
namespace {

class SlcanBus final : public Bus, Channel::Client {
public:
    SlcanBus(const PortAddress& address, Bus::Client& client, Tally& tally)
        : Bus(client, tally),
          channel_(open_port(address, {}), *this, tally, Direction::received),
          adapter_(client, tally, SlcanAdapter::Channel::closed) {}

    std::string name() const override { return "slcan:" + channel_.port().name(); }

    Waits waits() const override {
        return channel_.port().medium() == Medium::uart ? Waits::none : Waits::for_room;
    }

    Deadline prepare(Watches watches, bool reading) override {
        return channel_.prepare(watches.first<2>(), reading, queue_);
    }

    void serve(Watches watches, Instant now) override { channel_.serve(watches.first<2>(), now); }

    void on_frame(const FrameEvent& event) override {
        if (adapter_.receives()) {
            queue_.push(adapter_.report(event.frame, event.time.value_or(0s)), 1);
        } else {
            tally_.drop(Direction::received, Drop::channel_closed);
        }
    }

    void flush() override { channel_.write(queue_); }

private:
    void reply(std::string_view text) {
        // A client that never reads must not make the queue grow.
        if (!text.empty() && !queue_.full()) queue_.push(as_bytes(text), 0);
    }

    void on_connected() override {}

    void on_disconnected() override {
        // A line without its end may have been cut short, so it is never sent.
        if (decoder_->pending() > 0) {
            tally_.fault(Direction::sent, FaultKind::incomplete,
                         "the client disconnected in the middle of a line");
        }
        decoder_ = new_decoder();
        tally_.drop(Direction::received,
                    adapter_.receives() ? Drop::link_down : Drop::channel_closed, queue_.clear());
        adapter_.reset();
    }

    void on_read(ByteView bytes, bool /*has_line_error*/) override { decoder_->feed(bytes); }

    /// Takes the client's lines.
    struct Input final : DecoderSink {
        explicit Input(SlcanBus& owner) : bus(owner) {}

        void on_frame(const FrameEvent& event) override {
            bus.reply(bus.adapter_.take(event.frame, Direction::sent,
                                        [&] { bus.client_.on_frame(event); }));
        }
        void on_packet(const Record& record) override {
            bus.reply(bus.adapter_.answer(record.bytes));
        }
        void on_damage(const Damage& damage) override {
            bus.reply(SlcanAdapter::refusal);
            bus.tally_.fault(Direction::sent, damage);
        }

        SlcanBus& bus;
    };

    std::unique_ptr<Decoder> new_decoder() {
        return make_decoder({.mode = &modes::slcan, .role = Role::converter}, Flow::to_can, input_);
    }

    Input input_{*this};
    Channel channel_;
    SlcanAdapter adapter_;
    std::unique_ptr<Decoder> decoder_ = new_decoder();
};

}  // namespace

std::unique_ptr<Bus> open_slcan_bus(const PortAddress& address, Bus::Client& client, Tally& tally) {
    return std::make_unique<SlcanBus>(address, client, tally);
}

}  // namespace canfdcom
