#pragma once

#include <functional>
#include <optional>

#include "base/error.hpp"
#include "provision/at/script.hpp"
#include "provision/stop_deferring_link.hpp"

namespace canfdcom::at {

/// The way into command mode.
enum class Escape { none, ebyte, usr };
inline constexpr std::array<std::string_view, 3> escape_names = {"none", "ebyte", "usr"};

enum class LineEnd { crlf, cr };
inline constexpr std::array<std::string_view, 2> line_end_names = {"crlf", "cr"};

struct Options {
    Escape escape = Escape::none;
    LineEnd line_end = LineEnd::crlf;
    bool stay = false;      // in command mode, after an escape
    Duration timeout = 2s;  // the silence that ends a reply

    std::vector<std::string> finish{};  // the way out, in place of the escape's own
    std::string way_in{};               // a command that enters the mode, and never goes onto a bus
    bool value_only = false;            // the device is known to send no OK with a value
};

struct Reply {
    enum class Verdict { ok, error, unfinished };

    Verdict verdict = Verdict::unfinished;
    std::vector<std::string> lines;  // without the echo and blank lines
};

/// What one line of a reply says, if anything.
Reply::Verdict verdict_of(std::string_view line);

/// What a device has said so far in answer to `command`. The last line needs no end.
Reply parse_reply(std::string_view command, ByteView bytes);

inline constexpr std::string_view escape_reminder =
    "sending +++ to enter configuration mode; a converter that does not know this escape would put "
    "these bytes on the bus";

/// For an escape other than none.
std::string_view leave_command(Escape escape);

/// The commands that end command mode, if there are any.
std::vector<std::string> way_out(const Options& options);

/// Adds a line to the message, and keeps the kind of the error.
using IsWhole = std::function<bool(const Reply&)>;

/// One stay in command mode. A reply does not name its command, so this also keeps them in step.
class Session {
public:
    Session(Link& link, Options options)
        : link_(link), options_(std::move(options)), awaits_ok_(!options_.value_only) {}

    /// Enters command mode, calls `talk`, and leaves the mode however that ends. Only a device that
    /// has answered is told to leave, because any other would put the command on its bus.
    void hold(const std::function<void()>& talk);

    /// Sends a command. The reply ends at silence, which need only be short once it has an error or
    /// `is_whole`. `is_whole` must stay valid for the whole session.
    Reply ask(std::string_view command, const IsWhole& is_whole);

    /// For a command whose only evidence is its OK, which therefore must not be an earlier one's.
    Reply command(std::string_view command);

    /// Throws IoError if an OK of an earlier command may still come.
    void check_in_step();

    /// Sends no command to leave, unless the device answers again.
    void assume_left() { must_leave_ = false; }

private:
    struct Request {
        std::string command;
        IsWhole is_whole;
    };

    void enter();
    Reply exchange(std::string_view command, const IsWhole& is_whole);
    void leave();

    StopDeferringLink link_;
    Options options_;
    bool must_leave_ = false;
    bool awaits_ok_;                     // after a value, for the whole time-out
    std::optional<Request> without_ok_;  // the first that was answered with a value alone
    bool is_in_step_ = true;
};

/// Throws UsageError for a command after one that leaves command mode or restarts the device.
void check_order(const Commands& commands, Escape escape);

using OnReply = std::function<void(const Command&, const Reply&)>;

/// Escapes, runs the commands, and leaves again. The first error or silence is an IoError.
void run(Link& link, const Commands& commands, const Options& options, const OnReply& on_reply);

}  // namespace canfdcom::at
