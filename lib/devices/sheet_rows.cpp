#include "devices/sheet_rows.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/values.hpp"

namespace canfdcom::sheet {
namespace {

constexpr const char* untouched = "leave as it is";

std::string mode_text(const Settings& settings, const Labels& labels) {
    if (!settings.mode) return untouched;
    if (settings.mode == &modes::transparent) return "transparent (透明转换)";
    if (settings.mode == &modes::transparent_id) return "transparent with ID (透明带标识转换)";
    if (settings.mode == &modes::modbus) return fmt::format("Modbus ({})", labels.modbus);
    if (settings.mode == &modes::modbus_slave) return "Modbus slave (Modbus从站)";
    return "fixed format (格式转换)";
}

}  // namespace

std::string tick(bool on) {
    return on ? "on" : "off";
}

std::string frame_type(bool extended) {
    return extended ? "extended (扩展帧)" : "standard (标准帧)";
}

std::string parity_text(Parity parity) {
    constexpr std::array names = {"none (无校验)", "odd (奇校验)", "even (偶校验)"};
    return names[static_cast<std::size_t>(parity)];
}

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

void Rows::add(std::string_view key, std::string name, std::string_view label, std::string value) {
    const bool given = key.empty() || settings_.is_given(key) || value == untouched;
    rows_.push_back({page_, std::move(name), label, std::move(value), given});
}

void Rows::add_conversion(const Labels& labels) {
    constexpr std::array directions = {"both (双向)", "serial to CAN only (仅串口转CAN)",
                                       "CAN to serial only (仅CAN转串口)"};
    turn_to("Conversion (转换参数)");
    add("mode", "Mode", "转换模式", mode_text(settings_, labels));
    add("direction", "Direction", "转换方向",
        directions[static_cast<std::size_t>(settings_.flows)]);
    if (may_be_in(modes::transparent)) {
        add("with-info", "Forward frame info", labels.with_info, tick(settings_.with_info));
        add("with-id", "Forward frame ID", labels.with_id, tick(settings_.with_id));
    }
    if (!may_be_in(modes::transparent_id)) return;
    const Conversion conversion = settings_.conversion(Role::converter);
    add("id-offset", "ID offset", labels.id_offset, std::to_string(conversion.id_offset));
    add("id-length", "ID length", labels.id_length, std::to_string(conversion.id_length));
}

void Rows::add_allow_list(const ListLabels& labels) {
    const std::optional<IdList>& list = settings_.filter.allow;
    turn_to(labels.page);
    add("allow", "Filter", labels.enabled, tick(list.has_value()));
    int number = 0;
    for (const IdRule& rule : list.value_or(IdList{})) {
        const std::string ids = rule.is_single()
                                    ? fmt::format("ID {:X}", rule.id)
                                    : fmt::format("IDs {:X} to {:X}", rule.id, rule.last);
        add("", fmt::format("Entry {}", ++number), rule.is_single() ? labels.single : labels.range,
            frame_type(rule.extended) + ", " + ids);
    }
}

}  // namespace canfdcom::sheet
