#include "relay/errand.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {

bool Pattern::matches(const Frame& frame) const {
    const ByteView data = frame.payload();
    if (!canfdcom::matches(ids, frame) || 2 * data.size() < digits.size()) return false;
    for (std::size_t i = 0; i < digits.size(); ++i) {
        const char digit = hex_digits[i % 2 == 0 ? data[i / 2] >> 4 : data[i / 2] & 15];
        if (digits[i] != 'X' && digits[i] != digit) return false;
    }
    return true;
}

Pattern parse_pattern(std::string_view text) {
    const std::size_t mark = std::min(text.find('#'), text.size());
    Pattern pattern{parse_id_list(text.substr(0, mark)), {}};
    if (pattern.ids.empty())
        throw UsageError(fmt::format("{} names no ID; write it as in 581#43xx10", cite(text)));
    for (const char c : text.substr(std::min(mark + 1, text.size()))) {
        if (c == '.') continue;  // as cansend allows between bytes
        if (!is_hex(c) && to_lower(c) != 'x') {
            throw UsageError(
                fmt::format("{}: the data must be hex digits, with x for any digit", cite(text)));
        }
        pattern.digits += is_hex(c) ? hex_digits[hex_value(c)] : 'X';
    }
    if (pattern.digits.size() % 2 != 0 || pattern.digits.size() > 2 * max_fd_length) {
        throw UsageError(fmt::format("{}: the data must be up to {} bytes of two digits each",
                                     cite(text), max_fd_length));
    }
    return pattern;
}

Errand::Errand(const ErrandOptions& options) : options_(options), wanted_(options.count) {
    if (!wanted_ && !options.expect.empty()) wanted_ = 1;
}

void Errand::wait_from(Instant now) {
    if (options_.timeout) waiting_end_ = now + *options_.timeout;
}

void Errand::begin(Instant now) {
    has_begun_ = true;
    const bool asks_once = !options_.send.empty() && !options_.expect.empty() && !options_.every;
    if (options_.timeout || asks_once) end_ = now + options_.timeout.value_or(1s);
    if (!options_.send.empty()) next_turn_ = now;
}

bool Errand::take_turn(Instant now) {
    if (!is_due(next_turn_, now) || (options_.every && is_due(end_, *next_turn_))) return false;
    if (!options_.every) {
        next_turn_.reset();
        return true;
    }
    // After a late turn, the next is skipped too if it would follow within a quarter of the period.
    const Duration period = *options_.every;
    *next_turn_ += ((now - *next_turn_ + period / 4) / period + 1) * period;
    return true;
}

bool Errand::takes(const Frame& frame) {
    if (!options_.expect.empty()) {
        const auto fits = [&](const Pattern& pattern) { return pattern.matches(frame); };
        const bool has_asked = has_begun_ || options_.send.empty();
        if (!has_asked || std::ranges::none_of(options_.expect, fits)) return false;
    }
    ++taken_;
    return true;
}

Deadline Errand::deadline(Instant now) const {
    if (!has_begun_) return has_waited_out(now) ? Deadline{} : waiting_end_;
    return earliest({next_turn_, end_});
}

std::string Errand::shortfall() const {
    const bool expects = !options_.expect.empty();
    if (!wanted_ || has_enough() || (!expects && !options_.timeout)) return {};
    if (taken_ == 0) return expects ? "no frame matched --expect" : "no frame came";
    return fmt::format("only {} of {} {}", taken_, count_of(*wanted_, "frame"),
                       expects ? "matched --expect" : "came");
}

}  // namespace canfdcom
