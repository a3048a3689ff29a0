#include "codec/modes/modbus/modbus_finder.hpp"

#include <algorithm>

#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom::modbus {
namespace {

/// A message and the one that vouches for it.
constexpr std::size_t window_size = 2 * longest_message;

/// Calls `accept` with each length at which the CRC holds, until it returns true.
template <typename Accept>
std::size_t first_crc_run(ByteView bytes, const Accept& accept) {
    // No function has code 0, and exceptions have one length.
    if (bytes.size() < shortest_message || bytes[1] == 0 || bytes[1] >= exception_bit) return 0;
    std::uint16_t crc = crc_start;
    for (std::size_t length = 1; length <= std::min(bytes.size(), longest_message); ++length) {
        crc = crc_step(crc, bytes[length - 1]);
        if (crc == 0 && length >= shortest_message && accept(length)) return length;
    }
    return 0;
}

bool holds_message(ByteView bytes, std::size_t length) {
    return length <= bytes.size() && is_message(bytes.first(length));
}

/// A message whose CRC ends in 00 passes the CRC without that byte, which a later read may bring.
bool may_lack_last_zero(ByteView message) {
    const auto lengths = allowed_lengths(message);
    return !std::ranges::contains(lengths, message.size()) &&
           std::ranges::contains(lengths, message.size() + 1);
}

}  // namespace

void MessageFinder::scan(std::optional<Pause> pause) {
    while (pending() >= window_size) {
        if (const std::size_t length = message_length({rest().first(window_size), false}, false)) {
            accept(length);
        } else {
            reject(1, false);
        }
    }
    if (!pause) return;
    take_line_if_message();
    if (pause == Pause::gap) {
        take_messages_that_follow_each_other();
    } else {
        settle(pending(), pause == Pause::end);
    }
    line_start_ = offset() + pending();
}

void MessageFinder::take_line_if_message() {
    if (line_start_ < offset()) return;
    const auto before = static_cast<std::size_t>(line_start_ - offset());
    const ByteView line = rest().subspan(before);
    if (line.empty() || !(is_message(line) || packet_length(line) == line.size())) return;
    settle(before, true);
    if (!may_lack_last_zero(line)) accept(line.size());
}

/// After a mere gap a message may go on in the next read, so nothing is skipped yet.
void MessageFinder::take_messages_that_follow_each_other() {
    while (const std::size_t length = message_length({rest(), true}, true)) {
        if (length == pending() && may_lack_last_zero(rest())) return;
        accept(length);
    }
}

void MessageFinder::settle(std::size_t size, bool final) {
    for (std::size_t start = 0; start < size;) {
        const std::size_t length =
            message_length({rest().subspan(start, size - start), true}, false);
        if (length == 0) {
            ++start;
            continue;
        }
        if (start > 0) reject(start, false);
        accept(length);
        size -= start + length;
        start = 0;
    }
    if (final && size > 0) reject(size, true);
}

std::size_t MessageFinder::message_length(const Window& window, bool must_be_followed) const {
    if (const std::size_t length = packet_length(window.bytes)) return length;
    if (const std::size_t length = standard_length(window, must_be_followed)) return length;
    // Trying every length is slow, so in long noise it is only done now and then.
    const bool worth_trying = skipped() % (16 * window_size) < window_size;
    return worth_trying ? other_length(window) : 0;
}

/// A valid message plus 00 passes the CRC too, so what follows decides between two lengths.
std::size_t MessageFinder::standard_length(const Window& window, bool must_be_followed) const {
    auto lengths = allowed_lengths(window.bytes);
    std::ranges::sort(lengths, std::greater{});
    std::size_t unfollowed = 0;
    for (const std::size_t length : lengths) {
        if (!holds_message(window.bytes, length)) continue;
        if (is_followed(window, length)) return length;
        unfollowed = std::max(unfollowed, length);
    }
    return must_be_followed ? 0 : unfollowed;
}

std::size_t MessageFinder::other_length(const Window& window) const {
    const std::size_t length =
        first_crc_run(window.bytes, [&](std::size_t size) { return is_followed(window, size); });
    // One start in 256 has such a run by chance; it must not swallow true messages.
    for (std::size_t inside = 1; inside < length; ++inside) {
        if (starts_standard_message(window.bytes.subspan(inside))) return 0;
    }
    return length;
}

bool MessageFinder::is_followed(const Window& window, std::size_t length) const {
    const ByteView next = window.bytes.subspan(length);
    if (next.empty()) return window.ends;
    if (starts_standard_message(next)) return true;
    // Chance runs are too common among damaged bytes to vouch for anything there.
    return !skipping() && first_crc_run(next, [](std::size_t) { return true; }) != 0;
}

bool MessageFinder::starts_standard_message(ByteView bytes) const {
    const auto lengths = allowed_lengths(bytes);
    return holds_message(bytes, lengths[0]) || holds_message(bytes, lengths[1]) ||
           packet_length(bytes) != 0;
}

std::size_t MessageFinder::packet_length(ByteView bytes) const {
    return packet_size_ != nullptr ? packet_size_(bytes) : 0;
}

void MessageFinder::accept(std::size_t length) {
    if (packet_length(rest()) == length) {
        sink().on_packet(take(length));
    } else if (length > longest_) {
        if (skipping()) report_skipped();
        skip(length,
             {"the message is longer than the converter's limit", longest_, FaultKind::too_long});
        report_skipped();
    } else {
        on_message(take(length));
    }
}

void MessageFinder::reject(std::size_t size, bool at_end) {
    if (at_end && size < shortest_message) {
        skip(size, {too_few_bytes, 0, FaultKind::incomplete});
    } else {
        skip(size, {"no Modbus message here has a valid CRC", 0, FaultKind::bad_checksum});
    }
}

}  // namespace canfdcom::modbus
