// The table of Serial Port Monitor. It has a row for each request to Windows' serial driver, on
// its way down to the driver and again on its way up:
//
//     8 25/03/2024 10:00:01 IRP_MJ_READ UP STATUS_SUCCESS aa c1 a2  ªÁ¢ 3  COM7

#include <algorithm>
#include <string>
#include <utility>

#include "capture/line_reader.hpp"
#include "capture/tokens/hex_run.hpp"
#include "capture/tokens/stamp.hpp"
#include "logs/readers/fields.hpp"
#include "text/plain_text.hpp"

namespace canfdcom {
namespace {

using logs::next_word;
using logs::take_word;

struct Request {
    std::string_view before;  // its number and time
    std::string_view function;
    bool is_down = false;
    std::string_view rest;
};

std::optional<Request> parse_request(std::string_view line) {
    Request request{.before = line, .function = {}, .rest = line};
    while (!starts_with_any_case(request.function, "irp_mj_")) {
        request.function = take_word(request.rest);
        if (request.function.empty()) return std::nullopt;
    }
    request.before = {line.data(), request.function.data()};
    std::string_view way = take_word(request.rest);
    if (way.starts_with('(')) way = take_word(request.rest);  // the code of a control request
    request.is_down = equals_any_case(way, "down");
    if (!request.is_down && !equals_any_case(way, "up")) return std::nullopt;
    if (starts_with_any_case(next_word(request.rest), "status_")) take_word(request.rest);
    return request;
}

std::string_view last_word(std::string_view text) {
    text = trim(text);
    return text.substr(text.find_last_of(" \t") + 1);
}

std::string_view text_before(std::string_view text, std::string_view word) {
    return {text.data(), word.data()};
}

class RequestReader final : public LineReader {
public:
    using LineReader::LineReader;

    void read(const Line& line) override {
        if (rejects_long_line(line)) return;
        const std::optional<Request> request = parse_request(plain_text(line.text, plain_));
        if (!request) {
            run_.scan(trim(line.text), habits());
            if (run_.tokens >= 3 || to_lower(line.text).contains("irp_mj_")) {
                report_unreadable(
                    line,
                    "the line may hold data, but is not readable as a row of Serial Port Monitor");
            }
            return;
        }
        const bool is_write = equals_any_case(request->function, "irp_mj_write");
        if (is_write || (equals_any_case(request->function, "irp_mj_read") && !request->is_down))
            read_transfer(*request, is_write ? Direction::sent : Direction::received, line);
    }

private:
    void read_transfer(const Request& request, Direction direction, const Line& line) {
        std::string_view text = request.rest;
        std::optional<std::size_t> length;
        if (const std::string_view port = last_word(text); starts_with_any_case(port, "com")) {
            if (!is_wanted(port, line.number)) return;
            text = text_before(text, port);
            // On the way down, the length that is asked for follows that of the data.
            for (int count = request.is_down ? 2 : 1; count > 0; --count) {
                const auto number = logs::parse_number(last_word(text), 10);
                if (!number || (length && length != number)) break;
                length = number;
                text = text_before(text, last_word(text));
            }
        }
        const bool is_whole = take_bytes(trim_left(text), length);
        // A write is shown on both its ways, or on either.
        const bool is_repeat =
            direction == Direction::sent && !request.is_down && std::exchange(is_writing_, false);
        if (is_repeat || (direction == Direction::sent && request.is_down && trim(text).empty()))
            return;
        is_writing_ |= request.is_down;
        if (!is_whole) {
            report_unreadable(line, "the data is unreadable, or shorter than the length says",
                              direction);
        } else if (!bytes_.empty()) {
            if (line.lacks_end && !length) sink().on_open_end(line.number);
            const Passage passage{read_time(request.before, line.number), direction};
            sink().on_chunk({bytes_, passage, line.number, Ending::read});
        }
    }

    /// The same bytes follow as characters, which may look like hex.
    bool take_bytes(std::string_view text, std::optional<std::size_t> length) {
        bytes_.clear();
        while (length != bytes_.size() && logs::is_hex_byte(next_word(text))) {
            bytes_.push_back(static_cast<Byte>(hex_pair_value(take_word(text).data())));
            if (text.starts_with("  ") || text.starts_with('\t')) break;
        }
        if (length) return length == bytes_.size();
        return trim(text).empty() ||
               (!bytes_.empty() && (text[0] == '\t' || text.starts_with("  ")));
    }

    std::optional<Timestamp> read_time(std::string_view text, std::uint64_t line) {
        for (text = trim_left(text); !text.empty(); take_word(text), text = trim_left(text)) {
            if (const auto stamp = take_stamp(text, habits())) {
                note_date_order(stamp->date, line);
                return clock_.resolve(*stamp);
            }
        }
        return std::nullopt;
    }

    LogClock clock_{options().log.time_unit};
    std::string plain_;
    HexRun run_;
    Bytes bytes_;
    bool is_writing_ = false;  // a write has shown its data on the way down
};

}  // namespace

std::unique_ptr<LineReader> make_request_reader(const LineReader::Setup& setup) {
    return std::make_unique<RequestReader>(setup);
}

bool is_request_line(std::string_view line) {
    std::string plain;
    return parse_request(plain_text(line, plain)).has_value();
}

}  // namespace canfdcom
