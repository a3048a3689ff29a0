// We are a GVRET device with one bus, as SavvyCAN expects it.

#include <utility>

#include "base/format.hpp"
#include "base/values.hpp"
#include "relay/buses/client.hpp"
#include "relay/buses/gvret_message.hpp"

namespace canfdcom {
namespace {

using gvret::Command;

class GvretProtocol final : public Protocol {
public:
    explicit GvretProtocol(Client& client) : Protocol(client), start_(wall_time()) {}

    void feed(ByteView bytes) override {
        for (const Byte byte : bytes) {
            // A device sends no frames until its client has shown that it speaks GVRET.
            if (!has_begun_ && (byte == gvret::binary_mode || byte == gvret::start)) {
                has_begun_ = true;
                follow_state();
            }
            if (const ByteView message = reader_.take(byte); !message.empty()) obey(message);
        }
    }

    /// SavvyCAN's question is stuck behind its frames, and without an answer it leaves for good.
    void on_held_up() override { answer_keep_alive(); }

    void finish() override {
        if (!reader_.is_inside_message()) return;
        fault(FaultKind::incomplete, "the client disconnected in the middle of a message");
    }

    void write(const FrameEvent& event) override {
        const Frame& frame = event.frame;
        // GVRET has a record for CAN FD, but SavvyCAN does not find its end.
        if (frame.fd || frame.remote) {
            return client_.losses().fault(Direction::received, FaultKind::not_carried,
                                          frame.fd ? "GVRET carries no CAN FD frames to its client"
                                                   : "GVRET carries no remote frames");
        }
        std::array<Byte, gvret::longest_report> buffer{};
        client_.outbox().push(
            gvret::report_frame(frame, microseconds_at(event.time.value_or(start_)), buffer), true);
    }

private:
    Timestamp wall_time() const { return client_.hub().loop().wall_time(); }

    std::uint32_t microseconds_at(Timestamp time) const {
        return static_cast<std::uint32_t>((time - start_) / 1us);
    }

    void fault(FaultKind kind, std::string_view reason) {
        client_.input_tally().fault(Direction::sent, kind, reason);
    }

    void follow_state() { client_.set_active(is_enabled_, is_enabled_ && !listens_only_); }

    template <std::size_t size>
    void answer(Command command, const std::array<Byte, size>& body) {
        std::array<Byte, 2 + size> message = {gvret::start, static_cast<Byte>(command)};
        std::ranges::copy(body, message.begin() + 2);
        client_.reply_urgently(message);
    }

    void answer_keep_alive() { answer<2>(Command::keep_alive, {0xDE, 0xAD}); }

    void obey(ByteView message) {
        switch (const auto command = static_cast<Command>(message[1])) {
            case Command::frame: return transmit(message);
            case Command::set_buses: return set_bus(gvret::read_bus_request(message));
            case Command::set_extra_buses: return;
            case Command::keep_alive: return answer_keep_alive();
            case Command::bus_count: return answer<1>(command, {1});
            case Command::extra_bus_settings: return answer<15>(command, {});
            case Command::device_info: return answer<6>(command, {1});
            case Command::bus_settings: return answer(command, bus_settings());
            case Command::time: {
                std::array<Byte, 4> time{};
                store_little_endian(time, microseconds_at(wall_time()));
                return answer(command, time);
            }
        }
        fault(FaultKind::invalid_record,
              fmt::format("the GVRET command {:02X} is not known", message[1]));
    }

    /// The second bus is off.
    std::array<Byte, 10> bus_settings() const {
        const SerialEnd& converter = client_.hub().port().serial_end();
        const bool is_silent =
            listens_only_ || client_.only_watches() || converter.settings().listen_only;
        std::array<Byte, 10> body = {
            static_cast<Byte>((is_enabled_ ? 0x01 : 0) | (is_silent ? 0x10 : 0))};
        store_little_endian(std::span{body}.subspan(1, 4), converter.bitrate().value_or(0));
        return body;
    }

    void transmit(ByteView message) {
        Frame frame;
        if (const auto flaw = gvret::read_frame(message, frame))
            return fault(FaultKind::invalid_record, flaw->reason);
        if (is_enabled_ && !listens_only_) return client_.offer(frame);
        client_.input_tally().drop(Direction::sent,
                                   is_enabled_ ? Drop::listen_only : Drop::channel_closed);
    }

    /// The protocol has no answer to this, so only the user can be told of a refusal.
    void set_bus(const gvret::BusRequest& request) {
        client_.transmit_all_held();  // under the settings that they were meant for
        if (request.bitrate != 0 && !client_.request_bitrate(request.bitrate) &&
            std::exchange(refused_bitrate_, request.bitrate) != request.bitrate) {
            client_.input_tally().warn(fmt::format("{}: refused {}: the bit rate stays as it was",
                                                   client_.name(), format_rate(request.bitrate)));
        }
        if (!request.has_flags) return;
        is_enabled_ = request.is_enabled;
        listens_only_ = request.listens_only;
        if (is_enabled_) client_.request_silence(listens_only_);
        follow_state();
    }

    const Timestamp start_;
    gvret::MessageReader reader_;
    bool has_begun_ = false;
    bool is_enabled_ = true;
    bool listens_only_ = false;
    std::uint32_t refused_bitrate_ = 0;
};

}  // namespace

std::unique_ptr<Protocol> make_gvret_protocol(Client& client) {
    return std::make_unique<GvretProtocol>(client);
}

}  // namespace canfdcom
