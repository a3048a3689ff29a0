#include "devices/robstride/setup.hpp"

#include "base/format.hpp"
#include "devices/asking_setup.hpp"
#include "devices/robstride/commands.hpp"

namespace canfdcom::robstride {
namespace {

/// It is unknown whether the module keeps its rate without power, so the rate is always written.
class ModuleSetup final : public AskingSetup {
public:
    using AskingSetup::AskingSetup;

private:
    struct Exchange {
        std::string command;
        std::string answer;
    };

    void start(Instant now) override {
        if (!settings_.bitrate) return;
        const std::uint32_t rate = *settings_.bitrate;
        script_ = {{std::string(enter_command), "OK"},
                   {fmt::format("{}{}", rate_command, rate), "OK"},
                   {fmt::format("{}?", rate_command), fmt::format("{}{}", rate_reply, rate)},
                   {std::string(leave_command), "OK"}};
        step_ = 0;
        ask_next(now);
    }

    void ask_next(Instant now) {
        const std::string& command = script_[step_].command;
        ask(as_bytes(command + "\r\n"), command, now);
    }

    void on_packet(ByteView packet, Instant now) override {
        if (is_done()) return;
        const std::string_view line = line_in(packet);
        const auto& [command, answer] = script_[step_];
        const bool is_other_rate = answer.starts_with(rate_reply) && line.starts_with(rate_reply);
        std::string compact(line);
        std::erase(compact, ' ');
        if (compact == answer) {
            settle();
            if (++step_ < script_.size()) ask_next(now);
        } else if (line.starts_with("ERROR") || is_other_rate) {
            fail(fmt::format("answered {} with {}, so its bit rate is not set", command,
                             cite(line)));
        }
    }

    std::string_view advice_on_silence() const override {
        return settings_.bitrate ? ""
                                 : "give --bitrate, which also starts the module's framed mode";
    }

    /// A module that is left in its configuration mode passes no frames.
    Bytes farewell() const override {
        const std::string command = step_ < script_.size() ? script_.back().command + "\r\n" : "";
        return {command.begin(), command.end()};
    }

    std::vector<Exchange> script_;
    std::size_t step_ = 0;
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<ModuleSetup>(context);
}

}  // namespace canfdcom::robstride
