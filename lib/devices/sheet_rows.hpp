#pragma once

#include "codec/modes/table.hpp"
#include "provision/sheet.hpp"

// The fields and words that the vendors' programs share. Fields that the mode ignores are left out.

namespace canfdcom::sheet {

inline constexpr std::string_view serial_page = "Serial line (串口参数)";
inline constexpr std::string_view can_page = "CAN (CAN参数)";

std::string tick(bool on);
std::string frame_type(bool extended);
std::string parity_text(Parity parity);
std::string rate_text(std::optional<std::uint32_t> rate);
std::string whole_milliseconds(Duration duration);

/// `00 00 01 23`
std::string four_bytes(std::uint32_t value);

/// The words in which the programs differ on their common fields.
struct Labels {
    std::string_view with_info = "允许CAN帧信息转发到串行帧中";
    std::string_view with_id = "允许CAN帧标识转发到串行帧中";
    std::string_view id_offset = "CAN帧标识在串行帧中的位置";
    std::string_view id_length = "CAN帧标识在串行帧中的位置";
    std::string_view modbus = "Modbus模式";
};

struct ListLabels {
    std::string_view page;
    std::string_view enabled;
    std::string_view single{};
    std::string_view range{};
};

class Rows {
public:
    explicit Rows(const Settings& settings) : settings_(settings) {}

    void turn_to(std::string_view page) { page_ = page; }

    /// A value that is worked out has no `key`.
    void add(std::string_view key, std::string name, std::string_view label, std::string value);

    /// Without a mode, the unit may be in any.
    bool may_be_in(const Mode& mode) const {
        return settings_.mode == nullptr || settings_.mode == &mode;
    }

    void add_conversion(const Labels& labels);
    void add_allow_list(const ListLabels& labels);

    std::vector<SheetRow> take() { return std::move(rows_); }

private:
    const Settings& settings_;
    std::string_view page_;
    std::vector<SheetRow> rows_;
};

}  // namespace canfdcom::sheet
