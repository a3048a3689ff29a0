#include "base/format.hpp"
#include "base/values.hpp"
#include "codec/modes/table.hpp"
#include "devices/gvret/driver.hpp"
#include "devices/gvret/packets.hpp"
#include "provision/conversation.hpp"

namespace canfdcom::gvret {
namespace {

/// One command sets two buses. So both are read first, and the second keeps its settings.
class Adapter final : public Conversation {
public:
    using Conversation::Conversation;

    static constexpr const Mode* mode = &modes::gvret;

    /// As for an adapter whose second bus is off.
    static std::vector<SettingsPacket> packets_for(const Settings& profile) {
        std::vector<SettingReport> settings = given_settings(profile, {"bitrate", "listen-only"});
        if (settings.empty()) return {};
        return {{make_setting({true, profile.listen_only, profile.bitrate.value_or(0)}, {}),
                 std::move(settings)}};
    }

    void read() override {
        read_then([](ByteView /*answer*/) {});
    }

    void write() override {
        if (config_ == nullptr && !settings_.bitrate && !settings_.listen_only) {
            send(Bytes{binary_mode, binary_mode});
            return;
        }
        read_then([this](ByteView answer) { set_first_bus(answer); });
    }

private:
    bool can_silence() const override { return true; }
    bool is_hearing_answers() const override { return !has_answered_ && !is_done(); }
    std::string_view advice_on_silence() const override {
        return settings_.bitrate ? "" : "may-need-bitrate";
    }

    void set_first_bus(ByteView answer) {
        const BusSettings held = read_answer(answer, 0);
        const bool keeps_silence = config_ != nullptr && !settings_.is_given("listen-only");
        const BusSettings wanted = {true,
                                    keeps_silence ? held.is_listen_only : settings_.listen_only,
                                    settings_.bitrate.value_or(held.bitrate)};
        const auto check = [this, wanted](ByteView again) {
            verify(progress(), snapshot_.settings, port(), "adapter");
            const BusSettings now = read_answer(again, 0);
            if (now == wanted) return;
            fail(fmt::format("did not take its settings; its bus is {} at {}",
                             !now.is_enabled ? "off" : (now.is_listen_only ? "silent" : "on"),
                             format_rate(now.bitrate)));
        };
        // Some boards keep their settings in flash.
        if (held == wanted) return check(answer);
        add({.request = make_setting(wanted, read_answer(answer, 1)),
             .writes = settings_in(packets_for(settings_)),
             .timeout = 20ms,
             .tries = 1});
        read_then(check);
    }

    void read_then(const std::function<void(ByteView)>& next) {
        // A board that restarts when its port is opened is in text mode again.
        Bytes request = {binary_mode, binary_mode};
        append(request, make_packet(Command::bus_settings));
        add({request, "the request to read its settings",
             [](ByteView packet) { return has_command(packet, Command::bus_settings); },
             [this, next](ByteView answer) {
                 const BusSettings bus = read_answer(answer, 0);
                 snapshot_.settings = {{"bitrate", bus.bitrate},
                                       {"listen-only", bus.is_listen_only}};
                 next(answer);
             }});
    }
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<Adapter>(context);
}

std::unique_ptr<Configurator> make_configurator() {
    return std::make_unique<ConversationConfigurator<Adapter>>();
}

}  // namespace canfdcom::gvret
