#include "flash/listener.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom::flash {
namespace {

/// More control bytes than line noise explains, without one clean exchange among them.
constexpr std::size_t most_stray_bytes = 32;

/// Limits on memory and time, for a device that never stops sending.
constexpr std::size_t most_heard = 16384;
constexpr Duration longest_settling = 5s;

/// A `C` may have crossed our block on the line, whose reply then follows. ST's bootloader asks
/// once a second, and our next copy must not cross that request in turn.
constexpr Duration crossing_time = 500ms;

bool is_request(Byte byte) {
    return byte == control::crc_request || byte == control::nak;
}

/// Bootloaders may print messages in any language between their signals, and send backspaces after
/// a cancel. Other control bytes are rare from them, and common in frames.
bool is_stray(Byte byte) {
    constexpr std::string_view expected = "\x06\x15\x18\b\t\r\n\x1B";
    return byte < ' ' && !expected.contains(static_cast<char>(byte));
}

std::string describe_waiting(std::uint64_t count, ByteView last) {
    if (count == 0) return "the line was silent";
    return fmt::format(
        "the device sent {}, ending in {}; check the baud rate, and that the bootloader is "
        "running",
        count_of(count, "other byte"), cite(as_text(last)));
}

}  // namespace

/// A bootloader takes no key while it prints its menu.
void Listener::type(ByteView keys) {
    const Instant deadline = link_.now() + longest_settling;
    while (!link_.read(request_silence).empty() && link_.now() < deadline) {
    }
    link_.write(keys);
}

Check Listener::await_first_request(Duration timeout, ByteView keys) {
    constexpr std::size_t most_cited = 24;
    if (!keys.empty()) type(keys);
    const Instant deadline = link_.now() + timeout;
    Bytes last;
    std::uint64_t count = 0;
    std::size_t burst = 0;  // bytes since the last silence
    const auto is_lone_request = [&] { return burst == 1 && is_request(last.back()); };

    while (link_.now() < deadline || is_lone_request()) {
        const Bytes bytes = link_.read(burst > 0 ? request_silence : deadline - link_.now());
        if (bytes.empty() && is_lone_request())
            return last.back() == control::nak ? Check::sum : Check::crc;
        burst = bytes.empty() ? 0 : burst + bytes.size();
        count += bytes.size();
        append(last, bytes);
        if (last.size() > most_cited) last.erase(last.begin(), last.end() - most_cited);
    }
    throw IoError(
        fmt::format("{}: no bootloader asked for an image within {:g} s, so {} was sent: {}",
                    link_.name(), to_milliseconds(timeout) / 1000,
                    keys.empty() ? "nothing" : "only the text of --enter",
                    describe_waiting(count, last)),
        {count > 0 ? "give-menu-key" : ""});
}

bool Listener::await_next_request(Duration timeout) {
    const Instant deadline = link_.now() + timeout;
    while (link_.now() < deadline) {
        if (!ends_in_request()) {
            receive(deadline - link_.now());
        } else if (!receive(request_silence)) {
            return true;
        }
    }
    return false;
}

Listener::Reply Listener::exchange(ByteView bytes, Duration timeout) {
    forget();
    echo_.expect(bytes);
    link_.write(bytes);
    return await_reply(timeout);
}

Listener::Reply Listener::await_reply(Duration timeout) {
    const Instant deadline = link_.now() + timeout;
    while (link_.now() < deadline) {
        const bool has_asked = ends_in_request();
        const Duration left = deadline - link_.now();
        if (!receive(has_asked ? std::min(left, crossing_time) : left)) break;
        const bool asks_twice = has_asked && ends_in_request();
        // A NAK may have crossed our block too, and its sender may still be discarding input.
        if (!has_heard(control::ack) && (asks_twice || has_heard(control::nak)))
            settle(request_silence);
        if (has_heard(control::ack)) return Reply::accepted;
        if (has_heard(control::nak)) return Reply::refused;
        if (asks_twice && ends_in_request()) break;
    }
    return ends_in_request() ? Reply::asked_again : Reply::none;
}

void Listener::settle(Duration silence) {
    const Instant deadline = link_.now() + longest_settling;
    while (receive(silence) && link_.now() < deadline) {
    }
}

void Listener::await_late_replies(Duration silence) {
    const Instant deadline = link_.now() + longest_settling;
    while (receive(ends_in_request() ? request_silence : silence) && link_.now() < deadline) {
    }
}

bool Listener::has_heard(Byte signal) const {
    return std::ranges::contains(heard_, signal);
}

std::string Listener::text_heard() const {
    std::string text;
    for (const Byte byte : heard_) text += byte < ' ' ? ' ' : static_cast<char>(byte);
    const bool is_only_requests = text.find_first_not_of("C ") == std::string::npos;
    return is_only_requests ? "" : std::string(trim(text));
}

void Listener::forget() {
    settle({});
    heard_.clear();
    if (!std::exchange(strayed_, false)) stray_bytes_ = 0;
}

bool Listener::receive(Duration timeout) {
    const Bytes bytes = link_.read(timeout);
    bool cancelled = false;
    for (const Byte byte : bytes) {
        if (echo_.swallows(byte)) continue;
        cancelled |= std::exchange(previous_, byte) == control::cancel && byte == control::cancel;
        strayed_ |= is_stray(byte);
        stray_bytes_ += is_stray(byte) ? 1 : 0;
        heard_.push_back(byte);
        if (heard_.size() > most_heard) heard_.pop_front();
    }
    if (stray_bytes_ > most_stray_bytes) {
        throw IoError(fmt::format(
            "{}: the device sends data instead of replies, so it is probably not in its "
            "bootloader; if a converter is running, it may have put part of the image on its bus",
            link_.name()));
    }
    if (cancelled)
        throw Cancelled(fmt::format("{}: the receiver cancelled the transfer", link_.name()));
    return !bytes.empty();
}

bool Listener::ends_in_request() const {
    if (heard_.empty() || !is_request(heard_.back())) return false;
    const Byte before = heard_.size() > 1 ? heard_[heard_.size() - 2] : control::ack;
    const bool ends_word = is_letter(static_cast<char>(before)) && before != control::crc_request;
    return heard_.back() == control::nak || !ends_word;
}

}  // namespace canfdcom::flash
