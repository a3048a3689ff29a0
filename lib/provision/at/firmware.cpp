#include "provision/at/firmware.hpp"

#include <utility>

#include "base/format.hpp"
#include "base/values.hpp"
#include "provision/at/configurator.hpp"

namespace canfdcom::at {
namespace {

constexpr std::string_view pluses = "+++";

// The manuals give the 3 s. The other times are our choice.
constexpr Duration time_for_at = 3s;
constexpr Duration quiet_time = 50ms;   // before and between the plus signs
constexpr Duration reply_time = 100ms;  // for the last reply to leave at the old baud

bool is_last_of(const std::vector<std::string>& commands, std::string_view command) {
    return !commands.empty() && are_alike(commands.back(), command);
}

class SetFirmware final : public Firmware {
public:
    SetFirmware(const Settings& settings, const CommandSet& set, const Responder::Style& style)
        : set_(set),
          responder_(settings, set, style),
          in_command_mode_(set.escape == Escape::none) {}

private:
    ByteView on_bytes(ByteView bytes, Instant now) override {
        if (is_releasing_) return bytes;
        const bool follows_quiet = !last_bytes_ || now - *last_bytes_ >= quiet_time;
        last_bytes_ = now;
        if (in_command_mode_) return read_commands(bytes, now);
        if (held_.empty() && !(follows_quiet && bytes[0] == pluses[0])) return bytes;

        held_ += as_text(bytes);
        const bool is_usr = set_.escape == Escape::usr;
        const std::string_view escape = is_usr ? "+++a" : "+++AT";
        if (is_usr && held_ == pluses) converter().reply(as_bytes("A"));
        if (held_.starts_with(escape)) {
            in_command_mode_ = true;
            converter().reply(as_bytes(std::string_view(is_usr ? "+OK" : "\r\nAT MODE\r\n")));
            return read_commands(release().subspan(escape.size()), now);
        }
        if (!escape.starts_with(held_)) return release();
        give_up_at_ = now + (held_.starts_with(pluses) ? time_for_at : quiet_time);
        return {};
    }

    /// What looked like the start of the escape is data after all.
    ByteView release() {
        give_up_at_.reset();
        released_ = std::exchange(held_, {});
        return as_bytes(released_);
    }

    /// Returns the bytes that follow a command to leave.
    ByteView read_commands(ByteView bytes, Instant now) {
        for (; !bytes.empty() && in_command_mode_; bytes = bytes.subspan(1)) {
            if (bytes[0] == '\r' && !line_.empty()) {
                obey(std::exchange(line_, {}), now);
            } else if (bytes[0] != '\r' && bytes[0] != '\n' && line_.size() <= longest_command) {
                line_ += static_cast<char>(bytes[0]);
            }
        }
        return as_text(bytes).starts_with('\n') ? bytes.subspan(1) : bytes;
    }

    void obey(const std::string& command, Instant now) {
        converter().reply(as_bytes(responder_.answer(command)));
        if (set_.escape == Escape::none) return;
        const bool restarts = is_last_of(set_.restart, command);
        in_command_mode_ = !restarts && !is_last_of(set_.finish, command) &&
                           !are_alike(command, leave_command(set_.escape));
        if (!restarts) return;
        Settings stored = responder_.stored();
        if (stored.serial != settings().serial) move_line_at_ = now + reply_time;
        tally().say_of_port(fmt::format("restarted: {}, {} baud, {}", stored.mode->name,
                                        stored.serial.baud, format_rate(stored.bitrate.value())));
        stored.serial = settings().serial;
        converter().apply(std::move(stored));
    }

    void on_frame_accepted(const Frame& frame, std::uint64_t line, Instant now) override {
        if (in_command_mode_) return tally().drop(Direction::sent, Drop::channel_closed);
        Firmware::on_frame_accepted(frame, line, now);
    }

    bool is_closed() const override { return in_command_mode_; }

    void tick(Instant now) override {
        if (is_due(move_line_at_, now)) {
            move_line_at_.reset();
            Settings moved = settings();
            moved.serial = responder_.stored().serial;
            converter().apply(std::move(moved));
        }
        if (!is_due(give_up_at_, now)) return;
        is_releasing_ = true;
        converter().on_bytes(release(), now);
        is_releasing_ = false;
    }

    Deadline deadline() const override { return earliest({give_up_at_, move_line_at_}); }

    CommandSet set_;
    Responder responder_;
    bool in_command_mode_;
    bool is_releasing_ = false;
    std::string held_;
    std::string released_;
    std::string line_;
    Deadline last_bytes_;
    Deadline give_up_at_;
    Deadline move_line_at_;
};

}  // namespace

std::unique_ptr<Firmware> make_ebyte_firmware(const Settings& settings,
                                              std::string_view before_value,
                                              std::string_view restart) {
    CommandSet set = built_in_set(settings.model()).value();
    set.restart = {std::string(restart)};
    return std::make_unique<SetFirmware>(
        settings, set, Responder::Style{"\r\n+OK\r\n", "\r\n+ERR=-2\r\n", before_value});
}

std::unique_ptr<Firmware> make_firmware(const Settings& settings, const CommandSet& set) {
    return std::make_unique<SetFirmware>(
        settings, set, Responder::Style{"OK\r\n", "ERROR\r\n", "", set.value_only ? "" : "OK\r\n"});
}

}  // namespace canfdcom::at
