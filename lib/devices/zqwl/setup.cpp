#include "codec/modes/table.hpp"
#include "devices/zqwl/driver.hpp"
#include "devices/zqwl/packets.hpp"
#include "provision/conversation.hpp"

namespace canfdcom::zqwl {
namespace {

/// Without a data rate of its own, the data phase runs as near to the bit rate as it can.
Byte rate_code(std::uint32_t bitrate, std::optional<std::uint32_t> data_bitrate) {
    const std::uint32_t data = data_bitrate.value_or(std::max(bitrate, data_bitrates.back()));
    return static_cast<Byte>((std::ranges::find(bitrates, bitrate) - bitrates.begin()) << 4 |
                             (std::ranges::find(data_bitrates, data) - data_bitrates.begin()));
}

/// It acknowledges nothing. Only its heartbeat shows that the channel has opened.
class Adapter final : public Conversation {
public:
    using Conversation::Conversation;

    static constexpr const Mode* mode = &modes::zqwl;

    static std::vector<SettingsPacket> packets_for(const Settings& profile) {
        if (!profile.bitrate) return {};
        return {{make_packet(Function::set_rates,
                             {0, 0, rate_code(*profile.bitrate, profile.data_bitrate)}),
                 given_settings(profile, {"bitrate", "data-bitrate"})},
                // Store the settings, do not restart, and open the first channel.
                {make_packet(Function::open_channels, {1, 0, 1}), {}}};
    }

    void write() override {
        const std::vector<SettingsPacket> packets = packets_for(settings_);
        if (packets.empty()) return;
        add({.request = packets[0].bytes,
             .writes = packets[0].settings,
             .timeout = 50ms,
             .tries = 1});
        // It drops the frames that it gets just after opening.
        add({.request = packets[1].bytes,
             .then = [this](ByteView /*answer*/) { await_heartbeat(); },
             .timeout = 150ms,
             .tries = 1});
    }

private:
    bool ignores_baud() const override { return true; }  // it is a USB device
    std::string_view advice_on_silence() const override {
        return settings_.bitrate ? "" : "may-need-bitrate";
    }

    void on_packet(ByteView packet, Instant now) override {
        has_answered_ |= is_heartbeat(packet);
        Conversation::on_packet(packet, now);
    }

    void await_heartbeat() {
        if (has_answered_) return;
        const auto check = [this](ByteView answer) {
            if (!answer.empty()) return;
            warn(Message("the adapter sends no heartbeat, so it may not have taken the bit rate")
                     .at(port()));
        };
        add({.request = {},
             .is_answer = is_heartbeat,
             .then = check,
             .timeout = 1200ms,
             .tries = 1});
    }
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<Adapter>(context);
}

std::unique_ptr<Configurator> make_configurator() {
    return std::make_unique<ConversationConfigurator<Adapter>>();
}

}  // namespace canfdcom::zqwl
