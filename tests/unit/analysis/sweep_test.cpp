// No file is misread in silence, wherever it is cut and wherever its sample ends.

#include <doctest/doctest.h>

#include "codec/modes/table.hpp"
#include "specimens.hpp"

namespace canfdcom::test {
namespace {

/// The frames that came, without a last one whose line could hide its cut: its ID is new.
Frames sure_frames(const Specimen& specimen, Frames frames) {
    if (!specimen.states_lengths && !frames.empty() && frames.size() <= 3) frames.pop_back();
    return frames;
}

bool is_prefix(const Frames& part, const Frames& whole) {
    return part.size() <= whole.size() && std::equal(part.begin(), part.end(), whole.begin());
}

std::vector<Reading> read_every_way(const Specimen& specimen, std::string_view text) {
    std::vector<Reading> readings = {analyse(text, specimen.options)};
    if (specimen.is_can_log) readings.push_back(read_can_log(text));
    return readings;
}

TEST_CASE("sweep: a whole file gives its frames, with or without its last line end") {
    for (const Specimen& specimen : make_specimens(6)) {
        const std::string_view text = specimen.text;
        const bool is_binary = specimen.name.ends_with("raw bytes") ||
                               specimen.name.ends_with("pcapng") ||
                               specimen.name.ends_with("blf") || specimen.name.ends_with("gzip");
        // Nothing can show that the last number of such a line is whole.
        const bool needs_end = is_binary || specimen.name == "ASC with names";
        for (const auto whole :
             {text, needs_end ? text : text.substr(0, text.find_last_not_of("\r\n") + 1)}) {
            for (const Reading& reading : read_every_way(specimen, whole)) {
                INFO(specimen.name, ": ", reading.faults.empty() ? "" : reading.faults[0]);
                CHECK(reading.faults.empty());
                CHECK(spell(reading.frames) == spell(specimen.frames));
            }
        }
    }
}

TEST_CASE("sweep: a file that is cut at any byte gives no wrong frame" *
          doctest::test_suite("long")) {
    for (const Specimen& specimen : make_specimens(6)) {
        for (std::size_t size = 1; size < specimen.text.size(); ++size) {
            const std::string text = specimen.text.substr(0, size);
            const auto is_right = [&](const Reading& reading) {
                // Too little of a first line cannot show what kind of file it is.
                const bool is_start = size < specimen.text.size() / 4;
                return is_prefix(sure_frames(specimen, reading.frames), specimen.frames) ||
                       (is_start && !reading.faults.empty());
            };
            const std::vector<Reading> readings = read_every_way(specimen, text);
            const auto wrong = std::ranges::find_if_not(readings, is_right);
            if (wrong == readings.end()) continue;
            FAIL_CHECK(specimen.name, " gives ", spell(wrong->frames), " for: ...",
                       text.substr(size - std::min<std::size_t>(size, 60)));
            break;
        }
    }
}

TEST_CASE("sweep: it does not matter where in a line the sample ends" *
          doctest::test_suite("long")) {
    for (Specimen& specimen : make_specimens(18)) {
        const std::size_t middle = specimen.text.size() / 2;
        const std::size_t line = std::min<std::size_t>(specimen.text.size() / 15, 200);
        for (std::size_t end = middle; end <= middle + line; ++end) {
            specimen.options.capture.sample_size = end;
            std::vector<Reading> readings = {analyse(specimen.text, specimen.options)};
            if (specimen.is_can_log) readings.push_back(read_can_log(specimen.text, end));
            const auto wrong = std::ranges::find_if(readings, [&](const Reading& reading) {
                return reading.frames != specimen.frames || !reading.faults.empty();
            });
            if (wrong == readings.end()) continue;
            FAIL_CHECK(specimen.name, " gives ", spell(wrong->frames), " after: ...",
                       specimen.text.substr(end - 40, 40));
            break;
        }
    }
}

TEST_CASE("sweep: all that we write, we read") {
    Dice dice(3);
    AnalysisOptions detecting;
    detecting.detects_mode = true;
    for (std::size_t round = 0; round < 24; ++round) {
        Frames frames = make_traffic(Traffic::random, round % 2 == 0, round < 12 ? 1 : 40, dice);
        // It holds a record of usbcan.
        if (round == 1) {
            frames[0] = {
                .id = 0x7E8, .length = 7, .data = {0xAA, 0xC2, 0x23, 0x01, 0x11, 0x22, 0x55}};
        }
        constexpr std::array<Timestamp, 4> starts = {0s, 30h, 1'700'000'000s, -1'700'000'000s};
        Timestamp time = starts[round / 2 % starts.size()];
        std::vector<Passage> passages;
        for (Frame& frame : frames) {
            frame.esi = frame.fd && dice.one_in(4);
            passages.push_back({time += dice.below(2'000'000) * 1us,
                                dice.one_in(2) ? Direction::sent : Direction::received});
        }
        for (std::size_t i = 0; i < frame_format_names.size(); ++i) {
            const auto format = static_cast<FrameFormat>(i);
            if (format >= FrameFormat::live) continue;  // these are no logs
            const std::string text =
                write_log({.format = format, .mark_direction = true}, frames, passages);
            for (const Reading& reading : {analyse(text, detecting), read_can_log(text)}) {
                INFO(frame_format_names[i], " in round ", round);
                CHECK(reading.faults.empty());
                REQUIRE(spell(reading.frames) == spell(frames));
                for (std::size_t n = 0; n < frames.size(); ++n) {
                    CHECK(reading.passages[n].direction == passages[n].direction);
                    if (format == FrameFormat::compact) continue;
                    CHECK(reading.passages[n].time.value() - reading.passages[0].time.value() ==
                          *passages[n].time - *passages[0].time);
                }
            }
        }
    }
}

TEST_CASE("sweep: the bytes of one repeated frame are not taken for text") {
    const auto frame_of = [](std::uint32_t id, std::string_view data) {
        Frame frame{.id = id, .extended = id > max_standard_id};
        frame.set_payload(as_bytes(data));
        return frame;
    };
    for (const Frame& frame :
         {frame_of(0x721, "\x7F"), frame_of(0x09F10DAC, "\xFF\xF8\xFF\x7F\x31\x0A\xFF\xFF"),
          frame_of(0x0A0D2041, "AA 55 \r\n"), frame_of(0x730, "12:30:0"),
          frame_of(0x0D0A0923, "1#22\n3#4")}) {
        for (const Mode* mode : all_modes()) {
            AnalysisOptions options;
            options.conversion = complete_conversion(mode);
            if ((mode->payload == Mode::Payload::modbus) || mode == &modes::modbus_slave ||
                wire_of(options.conversion, Flow::from_can).framing == Framing::gap)
                continue;
            for (const std::size_t count : {3, 50}) {
                const Frames frames(count, frame);
                const Encoded encoded = encode(options.conversion, Flow::from_can, frames);
                if (!encoded.refusals.empty()) continue;
                INFO(mode->name, ": ", count, " of ", spell({frame}));
                CHECK(spell(analyse(as_text(encoded.joined()), options).frames) == spell(frames));
            }
        }
    }
}

}  // namespace
}  // namespace canfdcom::test
