#include "provision/sheet_rows.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/values.hpp"
#include "timing/sja1000.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view conversion_page = "Conversion (转换参数)";
constexpr std::string_view serial_page = "Serial line (串口参数)";
constexpr std::string_view can_page = "CAN (CAN参数)";
constexpr const char* untouched = "leave as it is";

// Each is in the order of its enum.
constexpr std::array directions = {"both (双向)", "serial to CAN only (仅串口转CAN)",
                                   "CAN to serial only (仅CAN转串口)"};
constexpr std::array parities = {"none (无校验)", "odd (奇校验)", "even (偶校验)"};
constexpr std::array lines = {"RS-232 (RS232模式)", "RS-485 (RS485模式)", "RS-422 (RS422模式)"};
constexpr std::array fd_standards = {"ISO (ISO标准)", "Bosch (博世标准)"};

template <typename Names, typename Enum>
std::string pick(const Names& names, Enum value) {
    return names[static_cast<std::size_t>(value)];
}

std::string tick(bool on) {
    return on ? "on" : "off";
}

std::string frame_type(bool extended) {
    return extended ? "extended (扩展帧)" : "standard (标准帧)";
}

std::string frame_format(bool remote) {
    return remote ? "remote (远程帧)" : "data (数据帧)";
}

/// `00 00 01 23`
std::string four_bytes(std::uint32_t value) {
    std::array<Byte, 4> bytes{};
    store_big_endian(bytes, value);
    return to_hex(bytes);
}

std::string whole_milliseconds(Duration duration) {
    const auto whole = std::chrono::ceil<std::chrono::milliseconds>(duration);
    if (whole == duration) return std::to_string(whole.count());
    return fmt::format("{} (rounded up from {})", whole.count(), to_milliseconds(duration));
}

std::string rate_text(std::optional<std::uint32_t> rate) {
    return rate ? format_rate(*rate) : untouched;
}

std::string mode_text(const Settings& settings) {
    if (!settings.mode) return untouched;
    switch (*settings.mode) {
        case Mode::transparent: return "transparent (透明转换)";
        case Mode::transparent_id: return "transparent with ID (透明带标识转换)";
        case Mode::modbus:
            return settings.is_device("can232") ? "Modbus (Modbus转换)" : "Modbus (Modbus模式)";
        case Mode::modbus_slave: return "Modbus slave (Modbus从站)";
        default: return "fixed format (格式转换)";
    }
}

/// The words in which the programs differ on their common fields.
struct Labels {
    std::string_view with_info = "允许CAN帧信息转发到串行帧中";
    std::string_view with_id = "允许CAN帧标识转发到串行帧中";
    std::string_view id_offset = "CAN帧标识在串行帧中的位置";
    std::string_view id_length = "CAN帧标识在串行帧中的位置";
};

class Rows {
public:
    explicit Rows(const Settings& settings) : settings_(settings) {}

    void turn_to(std::string_view page) { page_ = page; }

    /// A value that is worked out has no `key`.
    void add(std::string_view key, std::string name, std::string_view label, std::string value) {
        const bool given = key.empty() || settings_.is_given(key) || value == untouched;
        rows_.push_back({page_, std::move(name), label, std::move(value), given});
    }

    /// Without a mode, the unit may be in any.
    bool may_be_in(Mode mode) const { return settings_.mode.value_or(mode) == mode; }

    void add_conversion(const Labels& labels) {
        turn_to(conversion_page);
        add("mode", "Mode", "转换模式", mode_text(settings_));
        add("direction", "Direction", "转换方向", pick(directions, settings_.direction));
        if (may_be_in(Mode::transparent)) {
            add("with-info", "Forward frame info", labels.with_info, tick(settings_.with_info));
            add("with-id", "Forward frame ID", labels.with_id, tick(settings_.with_id));
        }
        if (!may_be_in(Mode::transparent_id)) return;
        const Conversion conversion = settings_.conversion(Mode::transparent_id, Role::converter);
        add("id-offset", "ID offset", labels.id_offset, std::to_string(conversion.id_offset));
        add("id-length", "ID length", labels.id_length, std::to_string(conversion.id_length));
    }

    void add_allow_list(std::string_view page, std::string_view switch_label) {
        const std::optional<IdList>& list = settings_.filter.allow;
        turn_to(page);
        add("allow", "Filter", switch_label, tick(list.has_value()));
        int number = 0;
        for (const IdRule& rule : list.value_or(IdList{})) {
            const std::string ids = rule.is_single()
                                        ? fmt::format("ID {:X}", rule.id)
                                        : fmt::format("IDs {:X} to {:X}", rule.id, rule.last);
            const char* kind = !settings_.is_device("canfdcom") ? ""
                               : rule.is_single()               ? "单ID"
                                                                : "组ID";
            add("", fmt::format("Entry {}", ++number), kind,
                frame_type(rule.extended) + ", " + ids);
        }
    }

    std::vector<SheetRow> take() { return std::move(rows_); }

private:
    const Settings& settings_;
    std::string_view page_;
    std::vector<SheetRow> rows_;
};

void add_canfdcom_bus(Rows& rows, const Settings& settings) {
    rows.turn_to(can_page);
    rows.add(settings.fd ? "" : "fd", "Protocol", "协议", settings.fd ? "CANFD" : "CAN");
    rows.add("fd-standard", "FD standard", "CANFD标准", pick(fd_standards, settings.fd_standard));
    rows.add("brs", "Bit rate switch", "CANFD加速", tick(settings.brs));
    rows.add("extended", "Frame type", "帧类型", frame_type(settings.extended));
    if (rows.may_be_in(Mode::transparent))
        rows.add("id", "ID (hex)", "CAN ID", format_id(settings.id, settings.extended));
    rows.add("termination", "Termination", "终端电阻使能", tick(settings.termination));
    rows.add("bitrate", "Arbitration bit rate", "仲裁域波特率", rate_text(settings.bitrate));
    if (settings.brs || settings.data_bitrate)
        rows.add("data-bitrate", "Data bit rate", "数据域波特率", rate_text(settings.data_bitrate));
    // The string sets both rates, so it must not stand in for one that is to be left alone.
    if (!settings.bitrate || (settings.brs && !settings.data_bitrate)) return;
    if (const auto timing = zlg::string_for(*settings.bitrate, settings.data_bitrate))
        rows.add("", "Or, if not listed", "自定义波特率", *timing);
}

void add_can232_bus(Rows& rows, const Settings& settings) {
    rows.turn_to(can_page);
    const auto& rate = settings.bitrate;
    const auto btr = rate ? sja1000::can232_btr(*rate) : settings.btr;
    const bool custom = btr && !(rate && sja1000::can232_preset(*rate));
    const std::string shown = rate_text(settings.effective_bitrate());
    rows.add("", "Bit rate", "波特率", custom ? "custom (自定义), for " + shown : shown);
    if (btr) rows.add("", "Timing registers", "BTR0/BTR1", sja1000::format_btr(*btr));
    rows.add("extended", "Frame type", "帧类型", frame_type(settings.extended));
    if (rows.may_be_in(Mode::transparent))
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

std::vector<SheetRow> canfdcom_rows(const Settings& settings) {
    Rows rows(settings);
    rows.add_conversion({});
    if (rows.may_be_in(Mode::transparent) || rows.may_be_in(Mode::transparent_id)) {
        rows.add("gap", "Frame gap (ms)", "串行帧之间的时间间隔",
                 whole_milliseconds(settings.gap.value_or(0ms)));
    }
    rows.add("forward-interval", "Forward interval (ms)", "CAN帧转发时间间隔",
             whole_milliseconds(settings.forward_interval));
    rows.turn_to(serial_page);
    rows.add("baud", "Baud", "波特率", std::to_string(settings.serial.baud));
    rows.add("data-bits", "Data bits", "数据位", std::to_string(settings.serial.data_bits));
    rows.add("stop-bits", "Stop bits", "停止位", std::to_string(settings.serial.stop_bits));
    rows.add("parity", "Parity", "奇偶校验", pick(parities, settings.serial.parity));
    rows.add("line", "Line", "模式切换", pick(lines, settings.line));
    add_canfdcom_bus(rows, settings);
    rows.add_allow_list("Filter (滤波参数)", "使能滤波");
    return rows.take();
}

std::vector<SheetRow> can232_rows(const Settings& settings) {
    const SerialLine& serial = settings.serial;
    Rows rows(settings);
    rows.add_conversion({});
    if (rows.may_be_in(Mode::transparent_id)) {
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
        rows.add("parity", "Parity", "串口校验方式", pick(parities, serial.parity));
    }
    add_can232_bus(rows, settings);
    if (settings.mode == Mode::modbus_slave) add_slave(rows, settings.slave);
    return rows.take();
}

std::vector<SheetRow> can_module_rows(const Settings& settings) {
    Rows rows(settings);
    rows.turn_to(can_page);
    rows.add("bitrate", "Bit rate", "CAN通信波特率", rate_text(settings.bitrate));
    if (rows.may_be_in(Mode::transparent))
        rows.add("id", "ID (hex)", "CAN帧ID", four_bytes(settings.id));
    rows.add("extended", "Frame type", "帧格式", frame_type(settings.extended));
    rows.add_conversion({"CAN帧信息转换设置", "CAN帧ID转换设置", "标识符在串行帧中的起始偏移",
                         "标识符在串行帧中的长度"});
    rows.add("gap", "Frame gap (ms)", "串行帧间隔ms",
             whole_milliseconds(settings.gap.value_or(3ms)));
    rows.add("forward-interval", "Forward interval (ms)", "CAN帧转发间隔ms",
             whole_milliseconds(settings.forward_interval));
    rows.add_allow_list("Filter (滤波设置)", "使能");
    return rows.take();
}

}  // namespace canfdcom
