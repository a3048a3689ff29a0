#include "provision/sheet.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "provision/sheet_rows.hpp"

namespace canfdcom {

std::string_view way_into_configuration(const Device& device) {
    if (device.name == "can232") return "join the CFG pin to GND, then power it off and on";
    if (device.name == "can-module") return "join SET1 to SET2";
    return "move the switch to CFG";
}

Sheet make_sheet(const Settings& settings) {
    const Device& device = *settings.device;
    if (device.name == "can232") {
        return {
            device.product,
            {"Join the CFG pin (3) to GND (4), then power off and on. The POWER LED turns red.",
             "Start CanRS.exe, choose the RS-232 or RS-485 port, and connect."},
            can232_rows(settings),
            {"Write the settings to the converter.", "Part CFG from GND, then power off and on."}};
    }
    if (device.name == "can-module") {
        return {
            device.product,
            {"Set the serial server's port for the module's slot to 115200 8N1.",
             "Join SET1 (3) to SET2 (4). The LED blinks fast.",
             "Start CANSet.exe, enter the server's address and port (10001 for slot U1), and "
             "click Connect (连接)."},
            can_module_rows(settings),
            {"Click Set CAN parameters (设置CAN参数) and Set conversion parameters (设置转换参数).",
             "Part SET1 from SET2."}};
    }
    return {device.product,
            {"Power the converter and move its switch to CFG. The CFG LED stays lit.",
             "Start the vendor's program, choose the serial port, and click Connect (连接设备)."},
            canfdcom_rows(settings),
            {"Click Save (保存配置), then Disconnect (断开连接).", "Move the switch back to ON."}};
}

std::string to_text(const Sheet& sheet) {
    std::string text = fmt::format("{}\n\n", sheet.product);
    int step = 0;
    for (const std::string_view line : sheet.before) text += fmt::format("{}. {}\n", ++step, line);
    text += fmt::format("{}. Enter these values.", ++step);
    if (!std::ranges::all_of(sheet.rows, &SheetRow::given))
        text += " A * marks one that the profile omits, and that our tools assume.";
    text += "\n";

    std::string_view page;
    for (const SheetRow& row : sheet.rows) {
        if (row.page != page) text += fmt::format("\n   {}\n", row.page);
        page = row.page;
        // fmt pads by columns, of which a Chinese character takes two.
        text += fmt::format("     {:<22} {:<30} {}{}\n", row.name, row.label, row.value,
                            row.given ? "" : " *");
    }
    text += "\n";
    for (const std::string_view line : sheet.after) text += fmt::format("{}. {}\n", ++step, line);
    return text;
}

}  // namespace canfdcom
