#pragma once

#include <string>

#include "base/strings.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {

/// Joins the lines of an indented JSON object, since its time or direction may follow its data.
class JsonObject {
public:
    bool is_open() const { return depth_ > 0; }

    /// Returns whether the line is part of an object. `read` gets each object as one line.
    template <typename Read>
    bool take(const Line& line, const Read& read) {
        const std::string_view text = trim(line.text);
        const bool is_whole = line.starts && line.ends;
        if (is_whole && (text == "{" || text == "[{")) {
            flush(read);
            depth_ = 1;
            first_line_ = line.number;
            return true;
        }
        if (!is_open()) return false;
        // C's arrays start with a brace too.
        if (!is_whole || text_.size() > longest || (text_.empty() && !text.starts_with('"'))) {
            flush(read);
            return false;
        }
        (text_ += text) += ' ';
        if (text.starts_with('}') && --depth_ == 0) flush(read);
        if (text.ends_with('{')) ++depth_;
        return true;
    }

    template <typename Read>
    void flush(const Read& read) {
        depth_ = 0;
        if (!text_.empty()) read(Line{text_, first_line_});
        text_.clear();
    }

private:
    static constexpr std::size_t longest = std::size_t{64} * 1024;

    std::string text_;
    std::uint64_t first_line_ = 0;
    std::size_t depth_ = 0;
};

}  // namespace canfdcom
