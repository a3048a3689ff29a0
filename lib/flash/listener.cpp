#include "flash/listener.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom::flash {
namespace {

/// More control bytes than line noise explains, without one clean exchange among them.
constexpr std::size_t most_stray_bytes = 32;

/// Bound our memory and our patience with a device that never stops talking.
constexpr std::size_t most_heard = 16384;
constexpr Duration longest_settling = 5s;

/// A repeated request may have crossed our block on the line, whose reply then follows.
constexpr Duration crossing_time = 1s;

bool is_request(Byte byte) {
    return byte == control::crc_request || byte == control::nak;
}

/// Bootloaders may print messages in any language between their signals, and send backspaces after
/// a cancel. Other control bytes are rare from them, and common in frames.
bool is_stray(Byte byte) {
    constexpr std::string_view expected = "\x06\x15\x18\b\t\r\n\x1B";
    return byte < ' ' && expected.find(static_cast<char>(byte)) == std::string_view::npos;
}

std::string describe_waiting(std::uint64_t count, ByteView last) {
    if (count == 0) return "the line was silent";
    return fmt::format("heard {}, last {}; check the baud, and that the bootloader is running",
                       count_of(count, "other byte"), cite(as_text(last)));
}

}  // namespace

Check Listener::await_first_request(Duration patience) {
    constexpr std::size_t most_cited = 24;
    const Instant deadline = link_.now() + patience;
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
        fmt::format("{}: no bootloader asked for an image within {:g} s, so nothing was sent: {}",
                    link_.name(), to_milliseconds(patience) / 1000, describe_waiting(count, last)));
}

bool Listener::await_next_request(Duration patience) {
    const Instant deadline = link_.now() + patience;
    while (link_.now() < deadline) {
        if (!ends_in_request()) {
            receive(deadline - link_.now());
        } else if (!receive(request_silence)) {
            return true;
        }
    }
    return false;
}

Listener::Reply Listener::await_reply(Duration patience, bool follows_request) {
    Instant deadline = link_.now() + patience;
    while (link_.now() < deadline && receive(deadline - link_.now())) {
        if (follows_request && heard_.size() == 1 && heard_[0] == control::crc_request) {
            deadline = std::min(deadline, link_.now() + crossing_time);
        }
        // A NAK may have crossed our block too, and its sender may still be discarding input.
        if (has_heard(control::nak) && !has_heard(control::ack)) settle(request_silence);
        if (has_heard(control::ack)) return Reply::accepted;
        if (has_heard(control::nak)) return Reply::refused;
    }
    return Reply::none;
}

void Listener::settle(Duration silence) {
    const Instant deadline = link_.now() + longest_settling;
    while (receive(silence) && link_.now() < deadline) {
    }
}

bool Listener::has_heard(Byte signal) const {
    return std::ranges::count(heard_, signal) > 0;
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

bool Listener::receive(Duration patience) {
    const Bytes bytes = link_.read(patience);
    bool cancelled = false;
    for (const Byte byte : bytes) {
        cancelled |= std::exchange(previous_, byte) == control::cancel && byte == control::cancel;
        strayed_ |= is_stray(byte);
        stray_bytes_ += is_stray(byte) ? 1 : 0;
        heard_.push_back(byte);
        if (heard_.size() > most_heard) heard_.pop_front();
    }
    if (stray_bytes_ > most_stray_bytes) {
        throw IoError(fmt::format(
            "{}: sends data rather than replies, so it echoes or is not in its bootloader; "
            "a running converter may have put our bytes onto its bus",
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
