#include "provision/at/session.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "provision/listening.hpp"

namespace canfdcom::at {
namespace {

using Verdict = Reply::Verdict;

// These times are our choice.
constexpr Duration trailing_time = 100ms;  // for a value that follows +OK
constexpr Duration guard_time = 500ms;     // of silence before +++
constexpr Duration ebyte_pause = 200ms;    // that makes +++ a serial frame of its own
constexpr Duration escape_timeout = 3s;
constexpr Duration line_end_delay = 1500ms;  // within the 3 s that an E810 allows

/// A running converter's traffic never falls silent, so a reply ends after so many time-outs.
constexpr int most_timeouts = 5;

bool is_same(std::string_view command, std::string_view other) {
    return to_lower(trim(command)) == to_lower(other);
}

std::string_view end_of_line(const Options& options) {
    return options.line_end == LineEnd::cr ? "\r" : "\r\n";
}

/// After a restart the device is converting again, and would put a further command onto the bus.
bool restarts(const Command& command) {
    constexpr std::array names = {"at+z",    "at+rest",   "at+reset",
                                  "at+rebt", "at+reboot", "at+restart"};
    return std::ranges::contains(names, to_lower(trim(command.text)));
}

/// Some devices restart after restoring the factory's settings, and some wait to be told.
bool may_restart(const Command& command) {
    constexpr std::array names = {"at+restore", "at+reld", "at+clear"};
    return restarts(command) || std::ranges::contains(names, to_lower(trim(command.text)));
}

std::string_view trim_line_ends(std::string_view text) {
    return text.substr(0, text.find_last_not_of("\r\n ") + 1);
}

/// What a device says to an escape.
class EscapeAnswer {
public:
    explicit EscapeAnswer(Link& link) : link_(link) {}

    /// Whether `is_answer` comes to hold for all that the device has said, in lower case.
    bool await(Duration time, bool (*is_answer)(std::string_view)) {
        const Instant deadline = link_.now() + time;
        while (heard_.size() < longest_reply) {
            const Bytes more = read_before(link_, deadline);
            if (more.empty()) break;
            append(heard_, more);
            append(heard_, read_until_quiet(link_, trailing_time, trailing_time));
            if (is_answer(to_lower(trim_line_ends(as_text(heard_))))) return true;
        }
        return false;
    }

    /// A device in command mode passes no frames.
    bool shows_traffic() const { return !heard_.empty() && as_text(heard_) != "+++"; }

    [[noreturn]] void reject(std::string_view sent, std::string_view word) const {
        throw IoError(fmt::format("{}: the answer to {} was {}, not '{}'", link_.name(), sent,
                                  heard_.empty() ? "silence" : cite(as_text(heard_)), word),
                      {"check-escape"});
    }

private:
    Link& link_;
    Bytes heard_;
};

/// Even an error shows it: a device that was left in that mode takes the escape for a bad command.
bool shows_command_mode(std::string_view text) {
    const std::string_view last_line = text.substr(text.find_last_of("\r\n") + 1);
    return text.ends_with("at mode") || text.ends_with("+ok") ||
           verdict_of(trim(last_line)) != Verdict::unfinished;
}

void escape_ebyte(Link& link, std::string_view line_end) {
    link.write(as_bytes("+++"));
    listen_for(link, ebyte_pause);
    link.write(as_bytes("AT"));
    EscapeAnswer answer(link);
    if (answer.await(line_end_delay, shows_command_mode)) return;
    // An E810, and any device that is in command mode already, may wait for the end of the line.
    link.write(as_bytes(line_end));
    if (!answer.await(escape_timeout, shows_command_mode)) answer.reject("+++ and AT", "AT MODE");
}

void escape_usr(Link& link, std::string_view line_end) {
    link.write(as_bytes("+++"));
    EscapeAnswer first(link);
    // A single letter counts only by itself, as it may well be the end of a bus frame.
    if (!first.await(escape_timeout, [](auto text) { return text == "a" || text == "+++a"; })) {
        if (first.shows_traffic()) first.reject("+++", "A");
        link.write(as_bytes(line_end));
        if (first.await(line_end_delay, shows_command_mode)) return;
        first.reject("+++", "A");
    }
    link.write(as_bytes("a"));
    EscapeAnswer second(link);
    if (!second.await(escape_timeout, shows_command_mode)) second.reject("a", "+OK");
}

Message describe_failure(const Link& link, const Command& command, const Reply& reply) {
    const char* reason = reply.verdict == Verdict::error ? "the device answered with an error"
                         : reply.lines.empty()
                             ? "no reply"
                             : "the reply has neither OK nor an error; check the baud rate, and "
                               "that the converter is in configuration mode";
    const bool is_silent = reply.verdict != Verdict::error && reply.lines.empty();
    return {fmt::format("{}: {}: {}: {}", link.name(), command.place, command.text, reason),
            {is_silent ? "check-eol" : ""}};
}

template <typename Kind>
[[noreturn]] void throw_with(Kind error, std::span<const Message> more) {
    error.messages.append_range(more);
    throw error;
}

bool is_ok(const Reply& reply) {
    return reply.verdict == Verdict::ok;
}

}  // namespace

Verdict verdict_of(std::string_view line) {
    if (line.starts_with('+')) line.remove_prefix(1);
    const std::string_view word = line.substr(0, line.find_first_of("=: "));
    if (equals_any_case(word, "ok")) return Verdict::ok;
    const bool is_error = equals_any_case(word, "error") || equals_any_case(word, "err");
    return is_error ? Verdict::error : Verdict::unfinished;
}

std::string_view leave_command(Escape escape) {
    return escape == Escape::ebyte ? "AT+EXAT" : "AT+ENTM";
}

std::vector<std::string> way_out(const Options& options) {
    if (!options.finish.empty() || options.escape == Escape::none) return options.finish;
    return {std::string(leave_command(options.escape))};
}

void Session::hold(const std::function<void()>& talk) {
    std::vector<Message> failures;
    const auto attempt = [&](const auto& work) {
        try {
            work();
        } catch (const IoError& error) {
            failures.append_range(error.messages);
        }
    };
    attempt([&] {
        enter();
        talk();
        if (must_leave_ && !way_out(options_).empty()) check_in_step();
    });
    if (link_.is_stopped()) failures.clear();  // Ctrl-C may have cut a reply short
    attempt([&] { leave(); });
    if (link_.is_stopped()) throw_with(Interrupted(), failures);
    if (!failures.empty()) throw_with(IoError(failures.front()), std::span(failures).subspan(1));
}

void Session::enter() {
    listen_for(link_, options_.escape == Escape::none ? trailing_time : guard_time);
    link_.throw_if_stopped();
    if (options_.escape == Escape::none) return;
    (options_.escape == Escape::ebyte ? escape_ebyte : escape_usr)(link_, end_of_line(options_));
    must_leave_ = true;
}

void Session::leave() {
    if (!std::exchange(must_leave_, false) || options_.stay) return;
    for (const std::string& command : way_out(options_)) {
        const Reply reply = exchange(command, is_ok);
        if (is_ok(reply)) continue;
        throw IoError(fmt::format(
            "{}: {}: {}; the converter may still be in command mode, where it passes no frames",
            link_.name(), command,
            reply.lines.empty() ? "no reply" : "the answer was " + cite(reply.lines.front())));
    }
}

Reply Session::ask(std::string_view command, const IsWhole& is_whole) {
    link_.throw_if_stopped();
    must_leave_ |= is_same(command, options_.way_in);
    Reply reply = exchange(command, is_whole);
    const bool is_bare_value = reply.verdict == Verdict::unfinished && is_whole(reply);
    must_leave_ |= is_bare_value || reply.verdict != Verdict::unfinished;
    if (is_bare_value && std::exchange(awaits_ok_, false))
        without_ok_ = {std::string(command), is_whole};
    is_in_step_ = !without_ok_;
    return reply;
}

Reply Session::command(std::string_view command) {
    check_in_step();
    Reply reply = ask(command, is_ok);
    is_in_step_ = true;
    return reply;
}

/// A value came alone, so its OK is either never sent or very late. A device answers in order, so a
/// late OK would come before the value is given again.
void Session::check_in_step() {
    if (is_in_step_) return;
    const auto [command, is_whole] = without_ok_.value();
    const Reply reply = ask(command, is_whole);
    if (reply.verdict == Verdict::unfinished && is_whole(reply)) return;
    throw IoError(
        fmt::format("{}: {}: a reply was lost or late, so the next OK could be an old one",
                    link_.name(), command),
        {"longer-timeout"});
}

Reply Session::exchange(std::string_view command, const IsWhole& is_whole) {
    link_.write(as_bytes(fmt::format("{}{}", command, end_of_line(options_))));
    const Instant deadline = link_.now() + most_timeouts * options_.timeout;
    Bytes heard;
    Reply reply;
    while (heard.size() < longest_reply && link_.now() < deadline) {
        const bool has_verdict = reply.verdict != Verdict::unfinished;
        const bool seems_whole =
            reply.verdict == Verdict::error || (is_whole(reply) && (has_verdict || !awaits_ok_));
        const bool ends_line = as_text(heard).ends_with('\n') || as_text(heard).ends_with('\r');
        const Duration wait = ends_line && has_verdict ? trailing_time : 4 * trailing_time;
        const Bytes more = link_.read(seems_whole ? wait : options_.timeout);
        if (more.empty()) break;
        append(heard, more);
        reply = parse_reply(command, heard);
    }
    return reply;
}

Reply parse_reply(std::string_view command, ByteView bytes) {
    std::string text(as_text(bytes));
    std::ranges::replace(text, '\r', '\n');
    Reply reply;
    for (const std::string_view whole : split(text, '\n')) {
        const std::string_view line = trim(whole);
        const bool is_echo = reply.lines.empty() && to_lower(line) == to_lower(trim(command));
        if (line.empty() || is_echo) continue;
        reply.lines.emplace_back(line);
        const Verdict verdict = verdict_of(line);
        if (reply.verdict == Verdict::unfinished || verdict == Verdict::error)
            reply.verdict = verdict;
    }
    return reply;
}

void check_order(const Commands& commands, Escape escape) {
    for (std::size_t i = 1; escape != Escape::none && i < commands.size(); ++i) {
        const Command& before = commands[i - 1];
        if (!is_same(before.text, leave_command(escape)) && !restarts(before)) continue;
        throw UsageError(
            fmt::format("{0}: follows {1}, which ends command mode, so it would go onto the bus; "
                        "move it before {1}",
                        commands[i].place, trim(before.text)));
    }
}

void run(Link& link, const Commands& commands, const Options& options, const OnReply& on_reply) {
    const auto enters = [&](const Command& one) { return is_same(one.text, options.way_in); };
    Options own = options;
    if (std::ranges::none_of(commands, enters)) own.finish.clear();
    const std::vector<std::string> leaving = way_out(own);
    Session session(link, own);
    session.hold([&] {
        for (const Command& command : commands) {
            const Reply reply = session.command(command.text);
            const bool leaves = !leaving.empty() && is_same(command.text, leaving.back());
            if (leaves || (may_restart(command) && reply.verdict != Verdict::error))
                session.assume_left();
            on_reply(command, reply);
            if (!is_ok(reply)) throw IoError(describe_failure(link, command, reply));
        }
        // A script that enters the mode by itself also decides whether to stay in it.
        if (options.escape == Escape::none) session.assume_left();
    });
}

}  // namespace canfdcom::at
