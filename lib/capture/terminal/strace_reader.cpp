// strace: `[pid 7] 09:26:53.011 read(3</dev/ttyUSB0>, "\xaa\xc8", 4096) = 2`

#include <algorithm>
#include <charconv>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "capture/line_reader.hpp"
#include "capture/tokens/hex_run.hpp"
#include "capture/tokens/stamp.hpp"
#include "capture/tokens/string_literal.hpp"
#include "text/cut_line.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view unfinished = "<unfinished ...>";

struct Call {
    std::string_view process;
    std::optional<Stamp> stamp;
    std::string name;
    std::string_view arguments;  // and all after them
    bool is_resumed = false;
};

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, count_digits(text));
    text.remove_prefix(digits.size());
    return digits;
}

std::optional<Call> parse_call(std::string_view text, Habits& habits) {
    Call call;
    // -r right-aligns the time since the previous call.
    const bool is_relative = text.starts_with("  ");
    text = trim_left(text);
    if (starts_with_any_case(text, "[pid")) text = trim_left(text.substr(4));
    call.stamp = take_stamp(text, habits);
    if (!call.stamp) {
        call.process = take_digits(text);
        text = trim_left(text.substr(text.starts_with(']') ? 1 : 0));
        call.stamp = take_stamp(text, habits);
    }
    if (is_relative && call.stamp && call.stamp->kind == Stamp::Kind::seconds)
        call.stamp->kind = Stamp::Kind::since_previous;
    text = trim_left(text);
    call.is_resumed = text.starts_with("<... ");
    if (call.is_resumed) text.remove_prefix(5);
    call.name = to_lower(text.substr(0, word_length(text)));
    text.remove_prefix(call.name.size());
    const std::string_view opening = call.is_resumed ? " resumed>" : "(";
    if (call.name.empty() || !starts_with_any_case(text, opening)) return std::nullopt;
    call.arguments = text.substr(opening.size());
    return call;
}

Direction direction_of_call(std::string_view name) {
    constexpr std::array<std::string_view, 5> reads = {"read", "readv", "recv", "recvfrom",
                                                       "recvmsg"};
    constexpr std::array<std::string_view, 5> writes = {"write", "writev", "send", "sendto",
                                                        "sendmsg"};
    if (std::ranges::contains(reads, name)) return Direction::received;
    return std::ranges::contains(writes, name) ? Direction::sent : Direction::unknown;
}

/// What follows the last ` = `.
std::optional<std::int64_t> result_of(std::string_view arguments) {
    const std::size_t at = arguments.rfind(" = ");
    if (at == npos || arguments.find('"', at) != npos) return std::nullopt;
    std::int64_t value = 0;
    const auto [end, error] =
        std::from_chars(arguments.data() + at + 3, arguments.data() + arguments.size(), value);
    return error == std::errc{} ? value : -1;
}

/// With -xx, paths are in hex too.
std::string unescape(std::string_view text, char end) {
    Bytes bytes;
    take_string_literal(text, end, bytes);
    return std::string(as_text(bytes));
}

bool is_serial_device(std::string_view path) {
    constexpr std::array<std::string_view, 4> others = {"/dev/tty", "/dev/null", "/dev/urandom",
                                                        "/dev/random"};
    return starts_with_any_case(path, "/dev/") && !std::ranges::contains(others, path);
}

class StraceReader final : public LineReader {
public:
    using LineReader::LineReader;

    void read(const Line& line) override {
        if (rejects_long_line(line)) return;
        has_lines_ |= !line.text.empty();
        std::optional<Call> call = parse_call(line.text, habits());
        if (!call) {
            if (line.text.contains("\\x"))
                report_unreadable(line, "the line may hold data, but is not a system call");
            return;
        }
        if (call->stamp) time_ = clock_.resolve(*call->stamp);
        if (!join_halves(*call, line.number)) return;
        if (call->name == "open" || call->name == "openat") note_open(call->arguments);
        if (call->name == "close") paths_.erase(std::string(take_digits(call->arguments)));
        const Direction direction = direction_of_call(call->name);
        if (direction != Direction::unknown) read_transfer(call->arguments, direction, line);
    }

    /// The trace has ended during a write, so nothing shows how much of it went out.
    void finish() override {
        for (const auto& [process, call] : unfinished_) {
            if (call.direction == Direction::sent)
                read_transfer(call.arguments, call.direction, {call.arguments, call.line});
        }
    }

    Message why_no_bytes() const override {
        if (!has_lines_ || habits().opens_a_device) return {};
        return {"the trace shows no read or write of a serial port", {"give-descriptor"}};
    }

private:
    struct FirstHalf {
        std::string arguments;
        Direction direction = Direction::unknown;
        std::uint64_t line = 0;
    };

    static constexpr std::size_t most_tracked = 1024;

    /// With -f, another thread may interrupt a call's line. Returns whether the call is whole.
    bool join_halves(Call& call, std::uint64_t line) {
        constexpr std::size_t most_held = std::size_t{2} << 20;
        const std::string process(call.process);
        if (call.is_resumed) {
            const auto first_half = unfinished_.extract(process);
            joined_ = first_half.empty() ? "" : first_half.mapped().arguments;
            held_ -= joined_.size();
            call.arguments = joined_ += call.arguments;
        }
        if (!trim(call.arguments).ends_with(unfinished)) return true;
        if (held_ > most_held || unfinished_.size() > most_tracked) return true;
        FirstHalf& held = unfinished_[process];
        held_ -= held.arguments.size();
        held = {std::string(call.arguments.substr(0, call.arguments.rfind(unfinished))),
                direction_of_call(call.name), line};
        held_ += held.arguments.size();
        return false;
    }

    void note_open(std::string_view arguments) {
        const std::size_t quote = arguments.find('"');
        const std::int64_t descriptor = result_of(arguments).value_or(-1);
        if (quote == npos || descriptor < 0 ||
            descriptor >= static_cast<std::int64_t>(most_tracked))
            return;
        paths_[std::to_string(descriptor)] = unescape(arguments.substr(quote + 1, 1024), '"');
    }

    /// Files that a program loads, and its own terminal, are not the conversation.
    bool is_of_interest(const std::string& descriptor, const std::string& path,
                        std::uint64_t line) {
        const bool is_standard = descriptor.size() == 1 && descriptor[0] <= '2';
        const bool is_device = !is_standard && is_serial_device(path);
        habits().opens_a_device |= is_device;
        if (options().port.empty()) {
            const bool is_file = path.starts_with('/') && !is_device;
            if (habits().opens_a_device ? !is_device : is_file && !is_standard) return false;
        } else if (options().port == descriptor && habits().opens_a_device &&
                   path.starts_with('/') && !is_serial_device(path)) {
            return false;
        }
        return is_wanted(is_device ? path : descriptor, line,
                         options().port.empty() ? std::string_view{} : descriptor);
    }

    void read_transfer(std::string_view arguments, Direction direction, const Line& line) {
        const std::optional<std::int64_t> result = result_of(arguments);
        const bool only_peeks = arguments.find("MSG_PEEK", arguments.rfind('"')) != npos;
        if ((result && *result <= 0) || only_peeks) return;
        const std::string descriptor(take_digits(arguments));
        const auto known = paths_.find(descriptor);
        const std::string path = arguments.starts_with('<') ? unescape(arguments.substr(1), '>')
                                 : known != paths_.end()    ? known->second
                                                            : "";
        bytes_.clear();
        const bool is_readable = take_strings(arguments);
        // If only reads were traced, nothing else shows that this is a library being loaded.
        if (as_text(bytes_).starts_with("\177ELF") ||
            !is_of_interest(descriptor, path, line.number))
            return;
        if (descriptor.empty() || !result || !is_readable) {
            report_unreadable(line, "the call is incomplete, or its data is unreadable", direction);
            return;
        }
        const auto size = static_cast<std::size_t>(*result);
        if (line.lacks_end && size < bytes_.size() && is_digit(line.text.back()))
            return report_unreadable(line, describe_cut(cut_sign::open_number), direction);
        const bool is_whole = bytes_.size() >= size;
        sink().on_chunk({ByteView{bytes_}.first(std::min(size, bytes_.size())),
                         {time_, direction},
                         line.number,
                         is_whole ? Ending::read : Ending::open});
        if (is_whole) return;
        sink().on_fault(
            FaultKind::lost_bytes,
            fmt::format("strace truncated the string to {} of {} bytes; trace again with -s 65536",
                        bytes_.size(), size),
            line.number, direction);
        sink().on_chunk({{}, {time_, direction}, line.number, Ending::read});
    }

    /// The first string, or each of a vector, up to one that is truncated.
    bool take_strings(std::string_view text) {
        constexpr std::string_view element = "iov_base=\"";
        const bool is_vector = text.substr(0, text.find('"') + 1).ends_with(element);
        const std::string_view opening = is_vector || text.contains("msg_iov=") ? element : "\"";
        for (std::size_t at = text.find(opening); at != npos; at = text.find(opening)) {
            text.remove_prefix(at + opening.size());
            if (take_string_literal(text, '"', bytes_) != LiteralEnd::closed) return false;
            if (opening != element || text.starts_with("...")) break;
        }
        return true;
    }

    LogClock clock_{options().log.time_unit};
    std::optional<Timestamp> time_;
    std::map<std::string, std::string> paths_;
    std::map<std::string, FirstHalf> unfinished_;
    std::size_t held_ = 0;
    std::string joined_;
    Bytes bytes_;
    bool has_lines_ = false;
};

}  // namespace

std::unique_ptr<LineReader> make_strace_reader(const LineReader::Setup& setup) {
    return std::make_unique<StraceReader>(setup);
}

bool is_strace_line(std::string_view line) {
    Habits habits;
    const auto call = parse_call(line, habits);
    if (!call) return false;
    if (call->is_resumed || trim(call->arguments).ends_with(unfinished)) return true;
    const bool has_descriptor = !call->arguments.empty() && is_digit(call->arguments[0]);
    // Without a result, the line may be cut short.
    if (!result_of(call->arguments)) {
        return has_descriptor && direction_of_call(call->name) != Direction::unknown &&
               call->arguments.contains(", \"");
    }
    return call->name == "execve" || call->name == "openat" ||
           (has_descriptor && direction_of_call(call->name) != Direction::unknown);
}

}  // namespace canfdcom
