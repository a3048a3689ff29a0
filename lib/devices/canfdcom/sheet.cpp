#include "devices/canfdcom/driver.hpp"

#include "codec/modes/table.hpp"
#include "devices/sheet_rows.hpp"
#include "settings/timing_keys.hpp"

namespace canfdcom::zlg {
namespace {

using namespace sheet;

// Each is in the order of its enum.
constexpr std::array lines = {"RS-232 (RS232模式)", "RS-485 (RS485模式)", "RS-422 (RS422模式)"};
constexpr std::array fd_standards = {"ISO (ISO标准)", "Bosch (博世标准)"};

void add_bus(Rows& rows, const Settings& settings) {
    rows.turn_to(can_page);
    rows.add(settings.fd ? "" : "fd", "Protocol", "协议", settings.fd ? "CANFD" : "CAN");
    rows.add("fd-standard", "FD standard", "CANFD标准",
             fd_standards[static_cast<std::size_t>(settings.fd_standard)]);
    rows.add("brs", "Bit rate switch", "CANFD加速", tick(settings.brs));
    rows.add("extended", "Frame type", "帧类型", frame_type(settings.extended));
    if (rows.may_be_in(modes::transparent))
        rows.add("id", "ID (hex)", "CAN ID", format_id(settings.id, settings.extended));
    rows.add("termination", "Termination", "终端电阻使能", tick(settings.termination));
    rows.add(settings.timing ? "" : "bitrate", "Arbitration bit rate", "仲裁域波特率",
             rate_text(settings.bitrate));
    if (settings.brs || settings.data_bitrate) {
        rows.add(settings.timing ? "" : "data-bitrate", "Data bit rate", "数据域波特率",
                 rate_text(settings.data_bitrate));
    }
    if (const auto timing = timing_string(settings)) {
        rows.add("", has_tuned_timing(settings) ? "Custom bit rate (tick it)" : "Or, if not listed",
                 "自定义波特率", *timing);
    }
}

}  // namespace

Sheet make_sheet(const Settings& settings) {
    Rows rows(settings);
    rows.add_conversion({});
    if (rows.may_be_in(modes::transparent) || rows.may_be_in(modes::transparent_id)) {
        rows.add("gap", "Frame gap (ms)", "串行帧之间的时间间隔",
                 whole_milliseconds(settings.gap.value_or(0ms)));
    }
    rows.add("forward-interval", "Forward interval (ms)", "CAN帧转发时间间隔",
             whole_milliseconds(settings.forward_interval));
    rows.turn_to(serial_page);
    rows.add("baud", "Baud", "波特率", std::to_string(settings.serial.baud));
    rows.add("data-bits", "Data bits", "数据位", std::to_string(settings.serial.data_bits));
    rows.add("stop-bits", "Stop bits", "停止位", std::to_string(settings.serial.stop_bits));
    rows.add("parity", "Parity", "奇偶校验", parity_text(settings.serial.parity));
    rows.add("line", "Line", "模式切换", lines[static_cast<std::size_t>(settings.line)]);
    add_bus(rows, settings);
    rows.add_allow_list({"Filter (滤波参数)", "使能滤波", "单ID", "组ID"});
    return {settings.device->product,
            {"Power the converter and move its switch to CFG. The CFG LED stays lit.",
             "Start the vendor's program, choose the serial port, and click Connect (连接设备)."},
            rows.take(),
            {"Click Save (保存配置), then Disconnect (断开连接).", "Move the switch back to ON."}};
}

}  // namespace canfdcom::zlg
