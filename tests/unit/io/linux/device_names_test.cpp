#include "io/linux/device_names.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

using namespace canfdcom;
namespace fs = std::filesystem;

TEST_CASE("ports and CAN interfaces are told from the rest of /sys") {
    std::string root = fs::temp_directory_path() / "canfdcom-XXXXXX";
    REQUIRE(mkdtemp(root.data()) != nullptr);
    CHECK(serial_port_paths(root).empty());
    CHECK(can_interface_names(root).empty());

    const auto write = [&](const std::string& path, const char* text = "") {
        fs::create_directories(fs::path(root + path).parent_path());
        std::ofstream(root + path) << text;
    };
    write("/sys/class/tty/tty1/dev");
    write("/sys/class/tty/ttyS0/device");
    write("/sys/class/tty/ttyS0/type", "4\n");
    write("/sys/class/tty/ttyS1/device");
    write("/sys/class/tty/ttyS1/type", "0\n");
    write("/sys/class/tty/ttyUSB0/device");
    write("/dev/serial/by-id/usb-1a86-port0");
    write("/sys/class/net/eth0/type", "1\n");
    write("/sys/class/net/engine/type", "280\n");
    write("/sys/class/net/bonding_masters");

    using Names = std::vector<std::string>;
    CHECK(serial_port_paths(root) ==
          Names{"/dev/ttyS0", "/dev/ttyUSB0", "/dev/serial/by-id/usb-1a86-port0"});
    CHECK(can_interface_names(root) == Names{"engine"});
    fs::remove_all(root);
}
