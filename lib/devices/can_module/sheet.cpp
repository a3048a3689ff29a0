#include "devices/can_module/driver.hpp"

#include "codec/modes/table.hpp"
#include "devices/sheet_rows.hpp"

namespace canfdcom::can_module {

using namespace sheet;

Sheet make_sheet(const Settings& settings) {
    Rows rows(settings);
    rows.turn_to(can_page);
    rows.add("bitrate", "Bit rate", "CAN通信波特率", rate_text(settings.bitrate));
    if (rows.may_be_in(modes::transparent))
        rows.add("id", "ID (hex)", "CAN帧ID", four_bytes(settings.id));
    rows.add("extended", "Frame type", "帧格式", frame_type(settings.extended));
    rows.add_conversion({"CAN帧信息转换设置", "CAN帧ID转换设置", "标识符在串行帧中的起始偏移",
                         "标识符在串行帧中的长度"});
    rows.add("gap", "Frame gap (ms)", "串行帧间隔ms",
             whole_milliseconds(settings.gap.value_or(*settings.device->usual_gap)));
    rows.add("forward-interval", "Forward interval (ms)", "CAN帧转发间隔ms",
             whole_milliseconds(settings.forward_interval));
    rows.add_allow_list({"Filter (滤波设置)", "使能"});
    return {settings.device->product,
            {"Set the serial server's port for the module's slot to 115200 8N1.",
             "Connect SET1 (3) to SET2 (4). The LED blinks fast.",
             "Start CANSet.exe, enter the server's address and port (10001 for slot U1), and "
             "click Connect (连接)."},
            rows.take(),
            {"Click Set CAN parameters (设置CAN参数) and Set conversion parameters (设置转换参数).",
             "Disconnect SET1 from SET2."}};
}

}  // namespace canfdcom::can_module
