#pragma once

#include <functional>
#include <string>
#include <utility>

#include "text/line_splitter.hpp"

namespace canfdcom {

/// Makes one line of each JSON object, whether it is indented over many lines, or is one of many
/// in an array on one line. An object that is not closed comes with Line::lacks_end.
class JsonRecords {
public:
    explicit JsonRecords(std::function<void(const Line&)> read) : read_(std::move(read)) {}

    bool is_open() const { return is_open_; }

    /// Returns false for a line that is no JSON, or is one object already.
    bool take(const Line& line) { return (is_open_ || line.text.contains('{')) && take_json(line); }

    void finish();

private:
    bool take_json(const Line& line);
    void scan(const Line& line);
    void add(std::string_view text, std::uint64_t line);
    void pass(bool lacks_end);

    std::function<void(const Line&)> read_;
    std::string record_;
    std::uint64_t first_line_ = 0;
    std::size_t depth_ = 0;
    char last_sign_ = 0;  // outside strings, and not blank
    bool is_open_ = false;
    bool is_indented_ = false;
    bool is_in_pieces_ = false;
    bool in_string_ = false;
    bool is_escaped_ = false;
};

}  // namespace canfdcom
