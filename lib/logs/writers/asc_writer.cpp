// Vector's ASC, in hex and with absolute times. It has no trigger block, so it needs no last line
// and is complete whenever it is cut off.

#include <chrono>

#include "base/format.hpp"
#include "logs/bus_names.hpp"
#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "logs/writers/written_time.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

/// `Sat Mar 14 09:26:53.000 am 2026`
std::string format_date(Timestamp time) {
    constexpr std::string_view weekdays = "SunMonTueWedThuFriSat";
    constexpr std::string_view months = "JanFebMarAprMayJunJulAugSepOctNovDec";
    const std::string local =
        time < earliest_date ? "1970-01-01 00:00:00" : format_local_time(time);
    std::string_view text = local;
    DateOrder order = DateOrder::day_first;
    const Date date = take_date(text, order).value_or(Date{1970, 1, 1});
    text.remove_prefix(1);
    const Duration clock = take_time_of_day(text).value_or(0s);
    const std::chrono::weekday weekday{std::chrono::year{date.year} / date.month / date.day};
    return fmt::format("{} {} {:02} {:02}:{:02}:{:02}.000 {} {}",
                       weekdays.substr(std::size_t{3} * weekday.c_encoding(), 3),
                       months.substr(3 * static_cast<std::size_t>(date.month - 1), 3), date.day,
                       (clock / 1h + 11) % 12 + 1, clock / 1min % 60, clock / 1s % 60,
                       clock < 12h ? "am" : "pm", date.year);
}

/// Without leading zeros, with an x if it is extended, and in a column of ten.
char* put_asc_id(char* out, const Frame& frame) {
    constexpr std::size_t width = 10;
    std::memset(out, ' ', width);
    char* at = out;
    for (int shift = 28; shift >= 0; shift -= 4) {
        if (frame.id >> shift != 0 || shift == 0) *at++ = hex_digits[frame.id >> shift & 15];
    }
    if (frame.extended) *at = 'x';
    return out + width;
}

char* put_classic(char* out, const Frame& frame, unsigned channel, std::string_view direction) {
    out = put_text(put_asc_id(put_text(put_number(put_text(out, " "), channel), "  "), frame),
                   "      ");
    out = put_text(put_text(out, direction), frame.remote ? "   r " : "   d ");
    *out++ = hex_digits[frame.length];
    return frame.payload().empty() ? out : put_spaced_hex(put_text(out, " "), frame.payload());
}

/// After the data come the duration, the number of bits, the flags, the CRC and four bit timings.
char* put_fd(char* out, const Frame& frame, unsigned channel, std::string_view direction) {
    out = put_text(
        put_text(put_text(put_number(put_text(out, " CANFD   "), channel), " "), direction), "   ");
    out = put_text(put_asc_id(out, frame), frame.brs ? " 1" : " 0");
    out = put_text(out, frame.esi ? " 1 " : " 0 ");
    *out++ = hex_digits[dlc_within(frame.length)];
    out = put_number(put_text(out, frame.length < 10 ? "  " : " "), frame.length);
    out = put_text(put_spaced_hex(put_text(out, " "), frame.payload()), "        0    0     ");
    *out++ = hex_digits[1 | (frame.brs ? 2 : 0) | (frame.esi ? 4 : 0)];
    return put_text(out, "000 0 0 0 0 0");
}

class AscWriter final : public FrameSink {
public:
    AscWriter(const WriterOptions& options, Output& output)
        : output_(output), times_(options), buses_(options) {}

    void on_frame(const FrameEvent& event) override {
        const Frame& frame = event.frame;
        const Timestamp time = event.time.value_or(0s);
        if (!start_) {
            start_ = time < earliest_date ? 0s : std::chrono::floor<std::chrono::seconds>(time);
            // SavvyCAN takes the lines up to the comment for the header.
            output_.write(
                fmt::format("date {}\nbase hex  timestamps absolute\nno internal events logged\n// "
                            "version 9.0.0\n",
                            format_date(*start_)));
        }
        const std::string_view direction = event.direction == Direction::sent ? "Tx" : "Rx";
        const unsigned channel = buses_.of(event.bus).channel;
        char* out = put_text(output_.reserve(longest_text_record), "   ");
        out = put_seconds(out, times_.of(event.time, *start_));
        out = frame.fd ? put_fd(out, frame, channel, direction)
                       : put_classic(out, frame, channel, direction);
        output_.commit(put_text(out, "\n"));
    }

private:
    Output& output_;
    WrittenTime times_;
    BusNames buses_;
    std::optional<Timestamp> start_;
};

}  // namespace

std::unique_ptr<FrameSink> make_asc_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<AscWriter>(options, output);
}

}  // namespace canfdcom
