#include "text/plain_text.hpp"

namespace canfdcom {

void strip_escapes(std::string_view text, std::string& plain) {
    plain.clear();
    for (std::size_t at = text.find('\x1B'); at != std::string_view::npos; at = text.find('\x1B')) {
        plain += text.substr(0, at);
        text.remove_prefix(at + 1);
        const std::size_t end = text.starts_with('[') ? text.find_first_not_of("0123456789;?", 1)
                                                      : std::string_view::npos;
        if (end == std::string_view::npos) {
            plain += '\x1B';
        } else {
            text.remove_prefix(end + 1);
        }
    }
    plain += text;
}

std::string with_plain_spaces(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool is_space = text.substr(at).starts_with(no_break_space);
        plain += is_space ? ' ' : text[at];
        at += is_space ? no_break_space.size() - 1 : 0;
    }
    return plain;
}

std::string_view plain_text(std::string_view text, std::string& buffer) {
    if (text.contains('\x1B')) {
        strip_escapes(text, buffer);
        text = buffer;
    }
    if (!text.contains(no_break_space)) return text;
    return buffer = with_plain_spaces(text);
}

}  // namespace canfdcom
