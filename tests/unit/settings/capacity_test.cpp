#include "settings/capacity.hpp"

#include <doctest/doctest.h>

#include "can/frame_time.hpp"
#include "codec/modes/table.hpp"
#include "devices/table.hpp"

using namespace canfdcom;
using doctest::Approx;

namespace {

Settings in_mode(const Mode* mode) {
    Settings settings;
    settings.mode = mode;
    return settings;
}

}  // namespace

TEST_CASE("a frame's bits are those of ISO 11898-1") {
    CHECK(bits_on_bus({}).nominal == 47);
    CHECK(bits_on_bus({.length = 8}).nominal == 111);
    CHECK(bits_on_bus({.extended = true, .length = 8}).nominal == 131);
    CHECK(bits_on_bus({.remote = true, .length = 8}).nominal == 47);
    CHECK(bits_on_bus({.fd = true, .length = 16}).nominal == 190);
    CHECK(time_on_bus({.length = 8}, 500'000, 2'000'000) == 222us);
    // 29 bits of 2 us and 550 of 0.5 us.
    CHECK(time_on_bus({.fd = true, .brs = true, .length = 64}, 500'000, 2'000'000) == 333us);
}

TEST_CASE("capacity counts each mode's bytes and gap") {
    struct Row {
        const Mode* mode;
        std::size_t bytes;
        double gap_characters;
    };
    for (const Row& row : {Row{&modes::transparent, 8, 2},
                           {&modes::transparent_id, 10, 2},
                           {&modes::fixed13, 13, 0},
                           {&modes::modbus, 10, 3.5},
                           {&modes::modbus_hub, 8, 3.5},
                           {&modes::usbcan, 13, 0},
                           {&modes::usbcan20, 20, 0},
                           {&modes::slcan, 22, 0}}) {
        CAPTURE(row.mode->name);
        const auto capacity = capacity_of(in_mode(row.mode));
        REQUIRE(capacity);
        CHECK(capacity->serial_bytes == row.bytes);
        CHECK(capacity->frames_per_second ==
              Approx(11520 / (static_cast<double>(row.bytes) + row.gap_characters)));
    }
    CHECK_FALSE(capacity_of(in_mode(&modes::modbus_slave)));
    CHECK_FALSE(capacity_of(in_mode(&modes::transparent), 0));
    CHECK_FALSE(capacity_of({}));
}

TEST_CASE("the bus load is that of the frames that get through") {
    CHECK(capacity_of(in_mode(&modes::fixed13))->bus_load(500'000) == Approx(19.6726));
    CHECK(capacity_of(in_mode(&modes::fixed13), 0)->bus_load(500'000) == Approx(8.32985));
}

TEST_CASE("a device may be slower than its serial line") {
    Settings settings = in_mode(&modes::fixed13);
    settings.device = &find_device(device_table(), "can232");
    CHECK(capacity_of(settings)->frames_per_second == 800);
    CHECK(capacity_of(settings)->limit == Capacity::Limit::device);

    settings.forward_interval = 10ms;
    settings.device = &find_device(device_table(), "can-module");
    CHECK(capacity_of(settings)->frames_per_second == Approx(100));
    settings.device = &find_device(device_table(), "canfdcom");  // which paces the other flow
    CHECK(capacity_of(settings)->limit == Capacity::Limit::serial_line);
}
