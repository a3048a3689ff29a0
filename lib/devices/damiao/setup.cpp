#include "devices/damiao/driver.hpp"

#include <utility>

#include "base/hex.hpp"
#include "base/values.hpp"
#include "codec/modes/damiao.hpp"
#include "codec/modes/table.hpp"
#include "provision/conversation.hpp"

namespace canfdcom::damiao {
namespace {

class Adapter final : public Conversation {
public:
    using Conversation::Conversation;

    static constexpr const Mode* mode = &modes::damiao;

    static std::vector<SettingsPacket> packets_for(const Settings& profile) {
        if (!profile.bitrate) return {};
        return {{rate_command(*profile.bitrate), {{"bitrate", format_rate(*profile.bitrate)}}}};
    }

    void write() override {
        const auto is_answer = [](ByteView report) {
            return kind_of(report) == Kind::rate_set || kind_of(report) == Kind::rate_not_set;
        };
        const auto check = [this](ByteView answer) {
            if (kind_of(answer) != Kind::rate_set) fail("could not set its bit rate");
        };
        for (const auto& [bytes, settings] : packets_for(settings_))
            add({bytes, "the command to set its bit rate", is_answer, check, settings});
    }

private:
    void on_packet(ByteView report, Instant now) override {
        switch (kind_of(report)) {
            case Kind::not_sent:
                return tally_.fault(Direction::sent, FaultKind::not_carried,
                                    "the adapter could not transmit a frame; check the bit rate, "
                                    "the wiring and the termination");
            case Kind::not_received:
                return tally_.fault(Direction::received, FaultKind::error_frame,
                                    "the adapter failed to receive a frame");
            case Kind::fault: return on_fault(report);
            default: return Conversation::on_packet(report, now);
        }
    }

    void on_fault(ByteView report) {
        if (says_bus_off(report)) {
            tally_.fault(Direction::sent, FaultKind::error_frame,
                         "the adapter is bus-off, and transmits nothing; check the bit rate, the "
                         "wiring and the termination");
        } else if (!std::exchange(has_told_of_fault_, true)) {
            tally_.warn("the adapter reports a fault that is not documented: " + to_hex(report));
        }
    }

    bool has_told_of_fault_ = false;
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<Adapter>(context);
}

std::unique_ptr<Configurator> make_configurator() {
    return std::make_unique<ConversationConfigurator<Adapter>>();
}

}  // namespace canfdcom::damiao
