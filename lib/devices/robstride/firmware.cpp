#include "devices/robstride/driver.hpp"

#include "devices/rate_change.hpp"
#include "devices/robstride/commands.hpp"
#include "provision/at/configurator.hpp"
#include "provision/at/responder.hpp"

namespace canfdcom::robstride {
namespace {

constexpr at::Responder::Style style = {"OK\r\n", "ERROR\r\n", ""};

/// It starts in its framed mode, and passes no frames while it is being configured.
class ModuleFirmware final : public Firmware {
public:
    explicit ModuleFirmware(const Settings& settings)
        : responder_(settings, at::built_in_set(settings.model()).value(), style) {}

private:
    void on_packet(ByteView packet) override {
        const std::string_view command = line_in(packet);
        if (!command.starts_with("AT+")) return;  // an answer, perhaps an echo of our own
        if (command == enter_command || command == leave_command) {
            is_configuring_ = command == enter_command;
            return converter().reply(as_bytes(style.ok));
        }
        const std::string answer =
            is_configuring_ ? responder_.answer(command) : std::string(style.error);
        converter().reply(as_bytes(answer));
        if (answer == style.ok) change_bitrate(converter(), responder_.stored().bitrate.value());
    }

    void on_frame(const FrameEvent& event) override {
        if (is_configuring_) return tally().drop(Direction::received, Drop::refused);
        Firmware::on_frame(event);
    }

    void on_frame_accepted(const Frame& frame, std::uint64_t line, Instant now) override {
        if (is_configuring_) return tally().drop(Direction::sent, Drop::channel_closed);
        Firmware::on_frame_accepted(frame, line, now);
    }

    bool is_closed() const override { return is_configuring_; }

    at::Responder responder_;
    bool is_configuring_ = false;
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& /*state*/) {
    return std::make_unique<ModuleFirmware>(settings);
}

}  // namespace canfdcom::robstride
