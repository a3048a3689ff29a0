#include <doctest/doctest.h>

#include <algorithm>

#include "analysis/live/screen.hpp"

using namespace canfdcom;

namespace {

constexpr Instant start{100s};

struct Bus {
    BusPicture picture;

    void add(std::uint32_t id, const Bytes& data, Duration time,
             Direction direction = Direction::received) {
        Frame frame{.id = id, .extended = id > max_standard_id, .fd = data.size() > 8};
        frame.set_payload(data);
        picture.add({frame, direction, time}, start + time);
    }

    Screen at(Duration time, const ScreenFormat& format = {}) {
        picture.update_rates(start + time);
        return draw_screen(picture, format, start + time);
    }
};

std::string without_styles(std::string line) {
    for (std::size_t at = line.find('\x1B'); at != std::string::npos; at = line.find('\x1B'))
        line.erase(at, line.find('m', at) - at + 1);
    return line;
}

}  // namespace

TEST_CASE("the live view has one row for each ID, in order") {
    Bus bus;
    for (const Duration time : {0ms, 90ms, 200ms}) bus.add(0x18FEF100, {1, 2}, time);
    bus.add(0x701, {5}, 200ms);
    bus.add(0x601, {0x40}, 200ms, Direction::sent);
    const std::vector<std::string> lines = bus.at(200ms).lines;
    CHECK(without_styles(lines[1]) == "ID        DIR      COUNT  PERIOD/ms    AGE  LEN  DATA");
    CHECK(lines[2] == "601       TX           1          -     0s    1  40");
    CHECK(lines[3] == "701                    1          -     0s    1  05");
    CHECK(lines[4] == "18FEF100               3      100.0     0s    2  01 02");
    CHECK(draw_final_table(bus.picture)
              .ends_with("\n18FEF100               3      100.0    2  01 02\n"));
}

TEST_CASE("a changed byte stands out, a silent ID fades, and then only its age changes") {
    Bus bus;
    bus.add(0x123, {1, 2, 3}, 0ms);
    bus.add(0x123, {1, 9, 3}, 500ms);
    CHECK(bus.at(600ms).lines[2].ends_with(" 01 \x1B[7m09\x1B[0m 03"));
    CHECK(bus.at(600ms).changes_at == start + 1500ms);
    CHECK(bus.at(1500ms).lines[2].ends_with(" 01 09 03"));
    CHECK(bus.at(1500ms).changes_at == start + 2s);
    CHECK(bus.at(2s).lines[2].starts_with("\x1B[2m123"));
    CHECK(bus.at(2s).changes_at == start + 2500ms);
    CHECK(bus.at(90min).lines[2].contains(" 1h "));
    CHECK(bus.at(90min).changes_at == start + 2h + 500ms);
    CHECK(!bus.picture.update_rates(start + 2s));
}

TEST_CASE("the status line has the rates of the last second") {
    Bus bus;
    CHECK(bus.at(0s).lines[0] == "0 frames/s   bus load -   serial load -   0 faults");
    bus.picture.set_speeds({.bitrate = 250'000, .serial = SerialLine{.baud = 260'000}});
    for (Duration time = 0s; time < 1s; time += 1ms) {
        bus.add(0x123, Bytes(8), time);  // 111 bits
        bus.picture.add_serial_bytes(Direction::received, 13, start + time);
        bus.picture.add_serial_bytes(Direction::sent, 1, start + time);
    }
    bus.picture.faults = 1;
    CHECK(bus.at(1s).lines[0] == "1000 frames/s   bus load 44%   serial load 50%   1 fault");
    CHECK(bus.at(2s).lines[0] == "0 frames/s   bus load 0%   serial load 0%   1 fault");
}

TEST_CASE("the live view says how many rows do not fit") {
    Bus bus;
    for (std::uint32_t id = 0; id < 8; ++id) bus.add(id, {}, 0s);
    CHECK(bus.at(0s, {.lines = 10}).lines.back().starts_with("007"));
    CHECK(without_styles(bus.at(0s, {.lines = 9}).lines.back()) ==
          "2 more rows do not fit: 0 above, 2 below");
}

TEST_CASE("the live view fits a terminal of any size") {
    Bus bus;
    for (std::uint32_t id = 0; id < 30; ++id) bus.add(0x1000 + id, Bytes(id % 2 == 0 ? 64 : 8), 0s);
    bus.picture.message = "端口: \x1B[2J" + std::string(100, 'x') + " and more words after it";
    for (std::size_t columns = 0; columns < 100; ++columns) {
        const std::size_t height = columns % 26;
        const std::vector<std::string> lines = bus.at(0s, {columns, height}).lines;
        CHECK(lines.size() == height);
        CHECK(std::ranges::all_of(lines, [&](const std::string& line) {
            return !line.contains("\x1B[2J") && without_styles(line).size() <= columns;
        }));
    }
    CHECK(bus.at(0s).lines[2].ends_with(" 00 .."));
}
