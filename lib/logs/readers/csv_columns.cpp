#include "logs/readers/csv_columns.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <tuple>

#include "base/strings.hpp"
#include "logs/readers/fields.hpp"
#include "text/csv_cells.hpp"
#include "text/encoding.hpp"

namespace canfdcom::logs {
namespace {

using Role = CsvColumn::Role;

struct Titles {
    Role role;
    std::string_view names;  // as name_in() leaves them
};

constexpr std::array<Titles, 13> known_titles = {{
    {Role::id,
     "id canid frameid msgid messageid arbitrationid arbid identifier addr address cobid "
     "帧id id号 报文id 标识符"},
    {Role::data,
     "data databytes datafield payload bytes message framedata candata "
     "数据 帧数据 报文数据 数据内容"},
    {Role::length,
     "len length dlc datalength datalen messagelength size 长度 数据长度 帧长度 dlc长度"},
    {Role::time,
     "time timestamp timestampepoch ts t seconds abstime absolutetime systemtime timeoffset "
     "时间 时间标识 时间戳 系统时间"},
    {Role::date, "date 日期"},
    {Role::bus,
     "bus channel buschannel canchannel ch chn interface iface 通道 can通道 源通道 通道号"},
    {Role::words,
     "dir direction rxtx txrx type format frametype frameformat idtype cantype msgtype flags "
     "方向 传输方向 帧类型 帧格式 类型 格式 can类型"},
    {Role::extended, "extended ext ide isextended isextendedid extendedid xtd 扩展帧"},
    {Role::remote, "remote rtr isremote isremoteframe remoteframe 远程帧"},
    {Role::error, "error err iserror iserrorframe errorframe 错误帧"},
    {Role::fd, "fd edl fdf isfd canfd"},
    {Role::brs, "brs bitrateswitch"},
    {Role::esi, "esi errorstateindicator"},
}};

/// Any other title counts if it has one of these in it.
constexpr std::array<Titles, 5> telling_parts = {{
    {Role::words, "type format direction 类型 格式 方向"},
    {Role::time, "time 时间"},
    {Role::extended, "extend 扩展"},
    {Role::remote, "remote 远程"},
    {Role::bus, "channel 通道"},
}};

/// `Frame ID (hex)` gives `frameid`.
std::string name_in(std::string_view title) {
    std::string name(title.substr(0, std::min(title.find_first_of("(["), title.find("（"))));
    for (const std::string_view suffix : {"hex", "dec", "_ms", "_us", "_ns", "_s", " ms", " us"}) {
        if (name.size() > suffix.size() && name.ends_with(suffix))
            name.erase(name.size() - suffix.size());
    }
    std::erase_if(name, [](char c) { return is_one_of(c, " _-./#"); });
    return name;
}

/// `d1`, `byte0`
bool names_one_byte(std::string_view name) {
    constexpr std::array<std::string_view, 7> stems = {"d",    "b",        "db",  "data",
                                                       "byte", "databyte", "数据"};
    const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
    return stem.size() < name.size() && std::ranges::contains(stems, stem);
}

CsvColumn classify(const std::string& title) {
    const auto has = [&](std::string_view part) { return title.contains(part); };
    const std::string name = name_in(title);
    CsvColumn column{names_one_byte(name) ? Role::byte : Role::other};
    for (const auto& [role, parts] : telling_parts) {
        if (column.role != Role::other || has("delta") || has("diff") || has("间隔")) break;
        if (std::ranges::any_of(split(parts, ' '), has)) column.role = role;
    }
    for (const auto& [role, names] : known_titles) {
        if (std::ranges::contains(split(names, ' '), name)) column.role = role;
    }
    if (column.role == Role::byte)
        column.number = parse_number(name.substr(name.find_first_of("0123456789")), 10).value_or(0);
    if (has("dec") || has("十进制")) column.base = 10;
    if (has("hex") || has("十六进制")) column.base = 16;
    column.unit = csv::unit_in_title(title);
    return column;
}

/// SavvyCAN and python-can use bases and units that their titles do not state.
void apply_conventions(const std::vector<std::string>& titles, CsvHeader& header) {
    const auto has = [&](std::string_view name) {
        return std::ranges::contains(titles, name, name_in);
    };
    const bool is_savvycan = has("timestamp") && has("extended") && has("len") && has("d1");
    const bool is_python_can = has("arbitrationid") && has("extended") && has("remote");
    for (CsvColumn& column : header.columns) {
        if (is_savvycan && column.role == Role::time && !column.unit) {
            column.unit = 1us;
            column.holds_whole_numbers = true;
        }
        if (is_savvycan && (column.role == Role::id || column.role == Role::byte)) column.base = 16;
        if (is_python_can && column.role == Role::data && column.base == 0) column.base = 64;
    }
}

/// Of two columns for one thing, one is a second spelling or something else.
void keep_one(CsvHeader& header, Role role, const std::vector<std::string>& titles) {
    const auto rank = [&](std::size_t i) {
        const std::string name = name_in(titles[i]);
        const bool is_vague = name == "id" || name == "message" || name.starts_with("addr");
        return (is_vague ? 0 : 2) + (header.columns[i].base == 16 ? 1 : 0);
    };
    std::optional<std::size_t> best;
    for (std::size_t i = 0; i < titles.size(); ++i) {
        if (header.columns[i].role != role) continue;
        header.columns[i].role = Role::other;
        if (!best || rank(i) > rank(*best)) best = i;
    }
    if (best) header.columns[*best].role = role;
}

void put_in_order(CsvHeader& header) {
    std::vector<CsvColumn>& columns = header.columns;
    for (std::size_t i = 0; i < columns.size(); ++i) columns[i].place = i;
    std::ranges::sort(columns, {}, [](const CsvColumn& column) {
        const bool is_data = column.role == Role::byte || column.role == Role::data;
        return std::tuple{is_data, column.role != Role::date, column.number, column.place};
    });
    // The bytes after a missing column must not move up.
    std::optional<std::size_t> next;
    for (CsvColumn& column : columns) {
        if (column.role != Role::byte) continue;
        if (next ? column.number == *next : column.number <= 1) {
            next = column.number + 1;
        } else {
            column.role = Role::other;
        }
    }
    header.ends_in_data =
        columns.back().role != Role::other && columns.back().place + 1 == columns.size();
}

}  // namespace

bool CsvHeader::has(Role role) const {
    return std::ranges::contains(columns, role, &CsvColumn::role);
}

std::optional<CsvHeader> parse_csv_header(std::string_view line) {
    // Every line at the start of every log is tried, so most must be turned away quickly.
    constexpr std::size_t longest_header = 4096;
    if (line.size() > longest_header) return std::nullopt;
    const std::string text = to_lower(to_utf8(line));
    const auto has = [&](std::string_view part) { return text.contains(part); };
    if (!has("id") && !has("addr") && !has("标识符")) return std::nullopt;
    std::vector<std::string_view> cells;
    for (const char delimiter : csv::delimiters) {
        csv::split_cells(text, delimiter, cells);
        while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
        const std::vector<std::string> titles(cells.begin(), cells.end());
        CsvHeader header{delimiter, {}};
        for (const std::string& title : titles) header.columns.push_back(classify(title));
        if (!header.has(Role::id) || !(header.has(Role::data) || header.has(Role::byte))) continue;
        for (const Role role : {Role::id, Role::data, Role::bus}) keep_one(header, role, titles);
        for (CsvColumn& column : header.columns) {
            if (column.role == Role::data && header.has(Role::byte)) column.role = Role::other;
        }
        apply_conventions(titles, header);
        put_in_order(header);
        return header;
    }
    return std::nullopt;
}

}  // namespace canfdcom::logs
