#include "devices/can232/driver.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "codec/modes/table.hpp"
#include "devices/can232/timing.hpp"
#include "devices/sheet_rows.hpp"

namespace canfdcom::can232 {
namespace {

using namespace sheet;

std::string frame_format(bool remote) {
    return remote ? "remote (远程帧)" : "data (数据帧)";
}

void add_bus(Rows& rows, const Settings& settings) {
    rows.turn_to(can_page);
    const auto& rate = settings.bitrate;
    const auto btr = rate ? btr_for(*rate) : settings.btr;
    const bool custom = btr && !(rate && preset(*rate));
    const std::string shown = rate_text(settings.effective_bitrate());
    rows.add("", "Bit rate", "波特率", custom ? "custom (自定义), for " + shown : shown);
    if (btr) rows.add("", "Timing registers", "BTR0/BTR1", sja1000::format_btr(*btr));
    rows.add("extended", "Frame type", "帧类型", frame_type(settings.extended));
    if (rows.may_be_in(modes::transparent))
        rows.add("id", "ID to send (hex)", "发送帧标识", four_bytes(settings.id));

    const FilterSettings& filter = settings.filter;
    rows.add("", "Custom mask", "自定义屏蔽码", tick(true));
    rows.add("dual", "Filter mode", "接收过滤模式",
             filter.dual ? "dual (双滤波)" : "single (单滤波)");
    rows.add("code", "Acceptance code", "过滤验收码 (ACR)", four_bytes(filter.code.value_or(0)));
    rows.add("mask", "Acceptance mask", "过滤屏蔽码 (AMR)",
             four_bytes(filter.mask.value_or(0xFFFFFFFF)));
}

void add_slave(Rows& rows, const SlaveSettings& slave) {
    rows.turn_to("Modbus (Modbus参数)");
    rows.add("address", "Address (hex)", "Modbus地址", fmt::format("{:02X}", slave.address));
    rows.add("heartbeat", "Heartbeat", "心跳功能", slave.heartbeat ? "on (启用)" : "off (禁止)");
    if (slave.heartbeat) {
        const Frame& frame = slave.heartbeat->frame;
        rows.add("", "Interval (ms)", "时间间隔", whole_milliseconds(slave.heartbeat->interval));
        rows.add("", "Frame format", "帧格式", frame_format(frame.remote));
        rows.add("", "Frame type", "帧类型", frame_type(frame.extended));
        rows.add("", "ID (hex)", "CAN ID", format_id(frame.id, frame.extended));
        rows.add("", "Data (hex)", "数据",
                 frame.payload().empty() ? "none" : to_hex(frame.payload()));
    }
    rows.turn_to("ID mapping (ID映射)");
    for (const auto& [first_register, frame] : slave.send) {
        rows.add(
            "", "Send", "CAN发送映射列表",
            fmt::format("{}, {}, length {}, ID {:X}, register {:04X}", frame_format(frame.remote),
                        frame_type(frame.extended), frame.length, frame.id, first_register));
    }
    for (const auto& [first_register, id] : slave.receive) {
        rows.add("", "Receive", "CAN接收映射列表",
                 fmt::format("ID {:X}, register {:04X}", id, first_register));
    }
}

}  // namespace

Sheet make_sheet(const Settings& settings) {
    const SerialLine& serial = settings.serial;
    Rows rows(settings);
    rows.add_conversion({.modbus = "Modbus转换"});
    if (rows.may_be_in(modes::transparent_id)) {
        const double characters =
            to_milliseconds(settings.gap.value_or(0ms)) / to_milliseconds(serial.time_of(1));
        rows.add("gap", "Frame gap (characters)", "串行帧之间的时间间隔",
                 std::to_string(std::clamp(std::lround(characters), 2L, 10L)));
    }
    rows.add("line", "Channel", "通道",
             settings.line == LineStandard::rs485 ? "RS-485 (CAN485有效)" : "RS-232 (CAN232有效)");
    rows.turn_to(serial_page);
    rows.add("baud", "Baud", "波特率", std::to_string(serial.baud));
    if (serial.stop_bits == 2) {
        rows.add("stop-bits", "Parity", "串口校验方式", "two stop bits (2停止位)");
    } else {
        rows.add("parity", "Parity", "串口校验方式", parity_text(serial.parity));
    }
    add_bus(rows, settings);
    if (settings.mode == &modes::modbus_slave) add_slave(rows, settings.slave);
    return {settings.device->product,
            {"Connect the CFG pin (3) to GND (4), and power-cycle the converter. The POWER LED "
             "turns red.",
             "Start CanRS.exe, choose the RS-232 or RS-485 port, and connect."},
            rows.take(),
            {"Write the settings to the converter.",
             "Disconnect CFG from GND, and power-cycle the converter."}};
}

}  // namespace canfdcom::can232
