// Whether a log line that has been taken apart is data, a header, a banner, or unreadable.

#include "base/strings.hpp"
#include "capture/terminal/line_scan.hpp"

namespace canfdcom {
namespace {

/// Arduino's monitor and many loggers write `time -> data`.
void drop_separator_arrow(LineScan& scan) {
    const bool is_separator = scan.context.mark == Context::Mark::arrow &&
                              !scan.habits.has_left_arrows && !scan.context.follows_host;
    if (is_separator && scan.whole.contains("->") && scan.line.stamp)
        scan.line.direction = Direction::unknown;
}

/// `MAC: DE:AD:BE:EF:00:01`, `Status: 0x00000000`
bool is_about_the_device(const LineScan& scan, bool is_strong) {
    const HexRun& run = scan.line.run;
    if (scan.line.label == "status" && run.tokens == 1 && run.prefixed) return true;
    const bool may_be_traffic = scan.context.mark >= Context::Mark::letter || run.tokens > 6 ||
                                (run.tokens > 4 && scan.text[run.digits] == ' ');
    return scan.context.describes_device && !(is_strong && may_be_traffic);
}

/// Data after words that we do not know.
LogLine::Kind judge_labelled_data(LineScan& scan, bool is_strong) {
    using enum LogLine::Kind;
    HexRun& run = scan.line.run;
    const bool is_marked = scan.context.mark >= Context::Mark::letter || scan.context.follows_host;
    if (!scan.context.is_delimited && !run.prefixed && !scan.line.is_literal &&
        !(is_strong && is_marked && scan.left.words > 0)) {
        if (is_strong || scan.left.words == 0) return unreadable;
        return judge_without_data(scan);
    }
    if (scan.left.words == 0 && scan.left.near_pairs + scan.left.longest_near_hex > 0 &&
        !is_marked && !scan.line.stamp)
        return unreadable;
    const bool is_array = (scan.context.in_braces && run.prefixed) || scan.line.is_literal;
    if (is_array || (is_marked && !scan.context.unknown_since_mark)) scan.line.label.clear();
    scan.line.is_evident = scan.line.label.empty() || (is_strong && is_marked);
    if (!is_strong && !scan.line.is_evident) run.tokens = 0;
    const std::string_view before = trim({scan.whole.data(), scan.text.data()});
    scan.line.has_tag = is_strong && scan.left.unknown == 1 && !scan.context.describes_device &&
                        !before.empty() && is_one_of(before.back(), ":]");
    return data;
}

}  // namespace

LogLine::Kind judge_data(LineScan& scan) {
    using enum LogLine::Kind;
    if (!scan.context.has_prefix) return scan.is_unreadable ? unreadable : data;
    drop_separator_arrow(scan);
    if (scan.context.mark == Context::Mark::none && scan.context.implied != Direction::unknown)
        scan.line.direction = scan.context.implied;
    const HexRun& run = scan.line.run;
    const bool is_strong = scan.line.is_literal || run.tokens >= 3 ||
                           (run.prefixed && run.bytes.size() >= 2) || run.bytes.size() >= 5;
    if (scan.context.is_garbled) return text_mode;
    // A sentence may speak of anything, but what it puts in quotes is meant as it stands.
    if (is_quoted(scan, run.rest) && run.bytes.size() >= 5 && !scan.is_unreadable &&
        scan.left.broken_run < 3 && !is_about_the_device(scan, is_strong)) {
        scan.line.label.clear();
        return data;
    }
    if (is_about_the_device(scan, is_strong)) {
        scan.line.label.clear();  // so that it cannot pass for bytes saved as text
        return banner;
    }
    const bool is_lone_number =
        run.tokens == 1 && !run.prefixed && is_decimal(scan.text.substr(0, run.digits));
    if (is_lone_number && scan.context.is_counting) return judge_without_data(scan);
    const bool follows_hex = scan.left.numbers > 0 || scan.left.broken_run >= 2 ||
                             (scan.left.has_letters && scan.left.pairs > 0);
    if (scan.is_unreadable || follows_hex) {
        return is_strong || scan.left.words == 0 || scan.left.may_hold_data()
                   ? unreadable
                   : judge_without_data(scan);
    }
    if (scan.left.unknown == 0) return data;

    return judge_labelled_data(scan, is_strong);
}

LogLine::Kind judge_without_data(LineScan& scan) {
    using enum LogLine::Kind;
    drop_separator_arrow(scan);
    if (scan.context.is_garbled) return text_mode;
    if (scan.context.describes_device) return banner;
    if (scan.context.mark == Context::Mark::none && scan.context.names_a_message)
        scan.line.direction = scan.context.implied;
    const bool has_direction = scan.line.direction != Direction::unknown;
    const bool is_length = has_direction && scan.left.numbers == 1 && scan.left.unknown == 0 &&
                           !scan.left.has_letters && scan.left.longest_near_hex == 0;
    if (scan.left.may_hold_data() && !is_length) return unreadable;
    if (has_direction && scan.context.announces_payload && scan.context.unknown_since_mark) {
        return scan.line.stamp || scan.context.mark != Context::Mark::arrow ? text_mode : banner;
    }
    if (scan.left.unknown == 0) return has_direction || scan.line.stamp ? header : banner;
    return has_direction && scan.context.mark == Context::Mark::word &&
                   (scan.line.stamp || !scan.line.port.empty())
               ? header
               : banner;
}

}  // namespace canfdcom
