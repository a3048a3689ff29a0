#include "devices/robstride/driver.hpp"

#include "base/format.hpp"
#include "devices/robstride/commands.hpp"
#include "provision/conversation.hpp"

namespace canfdcom::robstride {
namespace {

Bytes line_of(std::string_view command) {
    const std::string line = fmt::format("{}\r\n", command);
    return {line.begin(), line.end()};
}

/// It is unknown whether the module keeps its rate without power, so the rate is always written.
class ModuleSetup final : public Conversation {
public:
    using Conversation::Conversation;

private:
    void write() override {
        if (!settings_.bitrate) return;
        const std::uint32_t rate = *settings_.bitrate;
        ask(std::string(enter_command), "OK");
        ask(fmt::format("{}{}", rate_command, rate), "OK");
        ask(fmt::format("{}?", rate_command), fmt::format("{}{}", rate_reply, rate));
        ask(std::string(leave_command), "OK");
    }

    void ask(const std::string& command, const std::string& wanted) {
        const auto is_wanted = [wanted](ByteView packet) {
            std::string compact(line_in(packet));
            std::erase(compact, ' ');
            return compact == wanted;
        };
        const auto is_answer = [=](ByteView packet) {
            const std::string_view line = line_in(packet);
            return is_wanted(packet) || line.starts_with("ERROR") ||
                   (wanted.starts_with(rate_reply) && line.starts_with(rate_reply));
        };
        add({line_of(command), command, is_answer, [=, this](ByteView answer) {
                 if (is_wanted(answer)) return;
                 fail(fmt::format("answered {} with {}, so its bit rate is not set", command,
                                  cite(line_in(answer))));
             }});
    }

    std::string_view advice_on_silence() const override {
        return settings_.bitrate ? "" : "bitrate-starts";
    }

    /// A module that is left in its configuration mode passes no frames.
    Bytes closing_command() const override { return is_done() ? Bytes{} : line_of(leave_command); }
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<ModuleSetup>(context);
}

}  // namespace canfdcom::robstride
