#include "devices/slcan/driver.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "codec/modes/slcan_line.hpp"
#include "devices/slcan/dialect.hpp"

namespace canfdcom::slcan {
namespace {

/// A board that restarts when its port is opened is deaf for up to 2 s.
constexpr Duration waking_time = 2750ms;
constexpr Duration asking_interval = 100ms;
constexpr Duration answer_time = 500ms;

/// Some firmware obeys only the first command of a USB packet.
constexpr Duration command_spacing = 25ms;

constexpr std::size_t shortest_version = 4;
const Message needs_rate = {"the adapter does not open its CAN channel until it has a bit rate",
                            {"give", "bitrate"}};
constexpr char refusal = '\a';

bool is_text(char c) {
    return is_printable(c) || is_one_of(c, "\t\r\n\a");
}

std::string data_rate_command(std::string_view digits, std::uint32_t rate) {
    for (const char digit : digits) {
        if (rate == data_rate_of(digit)) return {'Y', digit};
    }
    return {};
}

/// Asks for the version until there is an answer, and then sends one command at a time.
class AdapterSetup final : public Setup {
public:
    using Setup::Setup;

private:
    enum class Stage { new_link, asking, commanding, done };

    void start(Instant now) override {
        next_step_ = now;
        if (stage_ != Stage::new_link) return plan();
        stage_ = Stage::asking;
        asking_end_ = now + waking_time;
    }

    bool is_done() const override { return stage_ == Stage::new_link || stage_ == Stage::done; }
    Deadline deadline() const override { return is_done() ? Deadline{} : next_step_; }

    void tick(Instant now) override {
        if (!is_due(deadline(), now)) return;
        if (!commands_.empty()) {
            next_step_ = now + command_spacing;  // the port has not taken the last one yet
        } else if (stage_ == Stage::commanding) {
            take_step(now);
        } else if (now < asking_end_) {
            send(as_bytes("V\r"));
            next_step_ = std::min(now + asking_interval, asking_end_);
        } else {
            plan();
        }
    }

    void on_bytes(ByteView bytes, Instant now) override {
        if (is_done() && (unanswered_.empty() || now >= answers_end_)) return;
        // At a wrong baud rate, any byte can come by chance.
        const bool may_answer = has_answered_ || std::ranges::all_of(as_text(bytes), is_text);
        is_greeting_ &= may_answer;
        for (const char c : as_text(bytes)) {
            if (c != '\r' && c != '\n' && c != refusal) {
                if (line_.size() <= longest_line) line_ += c;
            } else if (const std::string line = std::exchange(line_, {});
                       !line.empty() && c != refusal) {
                on_line(line, now);
            } else if (c != '\n' && may_answer) {
                on_answer(c == refusal, now);
            }
        }
    }

    void on_packet(ByteView packet, Instant /*now*/) override {
        if (stage_ != Stage::done || packet[0] != refusal) return;
        tally_.fault(Direction::sent, FaultKind::not_carried, "the adapter refused a frame");
    }

    /// Other text may be a greeting or noise, so it counts as a version only if it comes twice.
    void on_line(const std::string& line, Instant now) {
        Frame frame;
        if (has_answered_ || line.size() < shortest_version || !read_frame(line, frame)) return;
        const bool is_repeated =
            std::exchange(last_line_, line) == line && std::ranges::all_of(line, is_text);
        if (is_version(line) || (is_repeated && stage_ == Stage::asking)) identify(line, now);
    }

    /// A lone CR or BEL may be left from an earlier program. Three show that V is not known.
    void on_answer(bool is_refusal, Instant now) {
        if (stage_ == Stage::asking) {
            next_step_ = now;
            if (++bare_answers_ == 3) identify("", now + asking_interval);
            return;
        }
        if (unanswered_.empty()) return;
        has_acknowledged_ = dialect_.answers = true;
        const std::string command = std::move(unanswered_.front());
        unanswered_.pop_front();
        const bool opens_without_rate =
            (command == "O" || command == "L") && !settings_.effective_bitrate();
        if (is_refusal && opens_without_rate) {
            // A client on the bus slcan:PORT may still give one.
            tally_.fault(Direction::sent, FaultKind::not_carried, needs_rate);
        } else if (is_refusal && command != "C") {  // many refuse to close a closed channel
            const bool sets_rate = command[0] == 'S' || command[0] == 's';
            fail(fmt::format("refused the command {}", cite(command)), sets_rate);
        }
        next_step_ = unanswered_.empty() ? now : now + answer_time;
    }

    void identify(std::string_view version, Instant first_step) {
        dialect_ = dialect_of(version);
        version_ = version;
        has_answered_ = true;
        next_step_ = first_step;
        if (const auto reason = why_no_fd(); has_taken_fd_ && reason)
            tally_.fault(Direction::sent, FaultKind::not_carried, *reason);
        plan();
    }

    void plan() {
        if (searches_ && !dialect_.stays_silent) {
            throw IoError(fmt::format("{}: the {} may acknowledge frames even in silent mode",
                                      tally_.source(Direction::received), dialect_.name),
                          {"search-disturbs"});
        }
        script_ = {"C"};
        if (settings_.bitrate || settings_.btr) script_.push_back(rate_command());
        if (const auto rate = settings_.data_bitrate) {
            script_.push_back(data_rate_command(dialect_.data_rates, *rate));
            if (script_.back().empty())
                fail("cannot be set to a data bit rate of " + format_rate(*rate), false);
        }
        if (dialect_.silences_by_mode) script_.emplace_back(settings_.listen_only ? "M1" : "M0");
        script_.emplace_back(settings_.listen_only && !dialect_.silences_by_mode ? "L" : "O");
        unanswered_.clear();
        repeats_ = 0;
        stage_ = Stage::commanding;
    }

    std::string rate_command() const {
        if (settings_.btr && !dialect_.takes_btr) fail("does not take BTR0 and BTR1", true);
        if (settings_.btr) return fmt::format("s{:04X}", *settings_.btr);
        std::string command = dialect_.command_for(*settings_.bitrate);
        if (command.empty()) fail("cannot be set to " + format_rate(*settings_.bitrate), true);
        return command;
    }

    void take_step(Instant now) {
        if (script_.empty()) {
            stage_ = Stage::done;
            is_greeting_ = false;
            answers_end_ = now + answer_time;
            return warn_of_doubts();
        }
        if (has_acknowledged_ && !unanswered_.empty()) repeat_last_command();
        const std::string command = std::move(script_.front());
        script_.pop_front();
        send(as_bytes(command + '\r'));
        const bool is_ever_answered = command != "C" || dialect_.answers_close;
        if (is_ever_answered) unanswered_.push_back(command);
        has_opened_ |= script_.empty();
        next_step_ = now + (dialect_.answers && is_ever_answered ? answer_time : command_spacing);
    }

    /// An adapter that answers other commands has missed this one, and must not open without it.
    void repeat_last_command() {
        constexpr unsigned most_repeats = 3;
        if (++repeats_ > most_repeats)
            fail("did not answer the command " + cite(unanswered_.back()), false);
        script_.push_front(unanswered_.back());
        unanswered_.clear();
    }

    void warn_of_doubts() {
        const bool is_unconfirmed = !unanswered_.empty() && (dialect_.answers || !has_answered_);
        const bool may_acknowledge = settings_.listen_only && !dialect_.stays_silent;
        std::vector<std::string> doubts;
        if (!dialect_.is_known && !version_.empty()) {
            doubts.push_back(fmt::format(
                "the adapter's version {} is not known, so its settings are not confirmed",
                cite(version_)));
        } else if (is_unconfirmed) {
            doubts.emplace_back("the adapter did not answer, so its settings are not confirmed");
        }
        if (!dialect_.is_known && depends_on_dialect(settings_)) {
            doubts.push_back(
                fmt::format("SLCAN adapters differ in their command for {}, so this one may be on "
                            "the bus at another bit rate",
                            format_rate(*settings_.effective_bitrate())));
        }
        if (may_acknowledge)
            doubts.emplace_back("this adapter may still acknowledge frames in silent mode");
        const bool needs_bitrate = dialect_.first_bitrate && !settings_.bitrate;
        if (needs_bitrate) {
            doubts.push_back(
                fmt::format("no bit rate is given, and a {} that was just plugged in joins the bus "
                            "at {}",
                            dialect_.name, format_rate(*dialect_.first_bitrate)));
        }
        if (dialect_.forgets_rates && !settings_.bitrate && !has_acknowledged_)
            tally_.fault(Direction::sent, FaultKind::not_carried, needs_rate);
        std::string text;
        for (const std::string& doubt : doubts) text += (text.empty() ? "" : "; ") + doubt;
        if (!text.empty() && std::exchange(last_warning_, text) != text)
            tally_.warn_of_port({text, {needs_bitrate ? "give" : "", "bitrate"}});
    }

    [[noreturn]] void fail(std::string_view what, bool names_rates) const {
        std::string text = fmt::format("{}: the {} {}; its CAN channel is left closed",
                                       tally_.source(Direction::received), dialect_.name, what);
        if (names_rates) text += "; it has the bit rates " + dialect_.list_rates();
        throw IoError(text);
    }

    std::optional<bool> can_set(std::uint32_t bitrate) const override {
        const bool is_known = stage_ == Stage::commanding || stage_ == Stage::done;
        return !(is_known ? dialect_ : usual_dialect()).command_for(bitrate).empty();
    }

    std::optional<Message> on_frame_to_send(const Frame& frame) override {
        has_taken_fd_ |= frame.fd && !has_answered_;
        return frame.fd ? why_no_fd() : std::nullopt;
    }

    std::optional<Message> why_no_fd() const {
        if (dialect_.forgets_rates && !settings_.data_bitrate) {
            return Message("this adapter sends no CAN FD without a data bit rate",
                           {"give", "data-bitrate"});
        }
        return dialect_.has_fd ? std::nullopt
                               : std::optional<Message>("this adapter has no CAN FD");
    }

    Amendment amendment() const override {
        return dialect_.fills_remote_frames ? fill_remote_frame : nullptr;
    }

    bool is_hearing_answers() const override { return is_greeting_; }
    bool ignores_baud() const override { return dialect_.ignores_baud; }
    bool can_silence() const override { return true; }
    bool has_answered() const override { return has_answered_; }

    /// An adapter that is left open goes on acknowledging frames.
    Bytes closing_command() const override {
        return has_opened_ || has_answered_ ? Bytes{'C', '\r'} : Bytes{};
    }

    Stage stage_ = Stage::new_link;
    Dialect dialect_ = usual_dialect();
    Instant next_step_;
    Instant asking_end_;

    std::string line_;
    std::string last_line_;
    std::string version_;
    bool is_greeting_ = true;  // nothing but text has come, and no frames are expected yet
    unsigned bare_answers_ = 0;
    bool has_answered_ = false;
    bool has_taken_fd_ = false;  // before the dialect was known

    std::deque<std::string> script_;
    std::deque<std::string> unanswered_;
    Instant answers_end_;
    unsigned repeats_ = 0;
    bool has_acknowledged_ = false;
    bool has_opened_ = false;
    std::string last_warning_;
};

}  // namespace

void check_setup(const Settings& settings, Problems& /*warnings*/) {
    if (settings.bitrate && !is_possible(*settings.bitrate)) {
        throw UsageError(fmt::format("{}: no SLCAN adapter can be set to {}",
                                     settings.origin_of("bitrate").place,
                                     format_rate(*settings.bitrate)));
    }
    if (settings.data_bitrate &&
        data_rate_command(all_data_rates, *settings.data_bitrate).empty()) {
        throw UsageError(settings.origin_of("data-bitrate").place +
                         ": an SLCAN adapter can be set only to 500k, 1M, 2M, 3M, 4M, 5M or 8M");
    }
}

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<AdapterSetup>(context);
}

}  // namespace canfdcom::slcan
