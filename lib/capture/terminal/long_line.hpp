#pragma once

#include <string>

#include "text/line_splitter.hpp"

namespace canfdcom {

/// How much of the start of a line can be read without cutting a token or a time stamp.
std::size_t whole_tokens(std::string_view text);

/// Cuts the pieces of an endless line again, so that each reads as a line of its own.
class LongLine {
public:
    /// A shorter line is one read, which a bad character corrupts whole.
    static constexpr std::size_t worth_salvaging = 2048;

    /// The text is valid until the next call. It is empty for a comment.
    std::string_view add(const Line& piece);

    bool is_open() const { return is_open_; }

private:
    std::string text_;
    std::string carried_;
    bool is_open_ = false;
    bool is_comment_ = false;
};

}  // namespace canfdcom
