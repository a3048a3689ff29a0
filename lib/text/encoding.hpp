#pragma once

#include <optional>
#include <string>

#include "base/bytes.hpp"

// Text arrives as UTF-8, UTF-16 or GBK. The first two agree with ASCII once TextDecoder has run,
// and so does GBK, so readers call to_utf8() only on the lines that need it.

namespace canfdcom {

/// Drops a byte-order mark and turns UTF-16, with or without one, into UTF-8.
class TextDecoder {
public:
    /// The text is valid until the next call. An empty block marks the end of the input.
    std::string_view decode(ByteView block);

private:
    enum class Encoding { eight_bit, utf16_little, utf16_big };

    bool detect(bool at_end);
    void convert_utf16(bool at_end);

    std::optional<Encoding> encoding_;
    Bytes held_;
    std::string text_;
};

bool is_utf8(std::string_view text);
std::string from_gbk(std::string_view line);
std::string from_windows_1252(std::string_view line);

/// A line as it is if it is UTF-8, and converted from GBK otherwise.
std::string to_utf8(std::string_view line);

/// Whether to_utf8() had to replace characters because the system cannot convert GBK.
bool left_gbk_unconverted();

/// A whole small file as UTF-8 with LF line ends.
std::string normalise_text(ByteView content);

}  // namespace canfdcom
