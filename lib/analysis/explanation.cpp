#include "analysis/explanation.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t bytes_per_row = 20;

}  // namespace

std::string draw_record(ByteView bytes, const Fields& fields, std::optional<std::size_t> culprit) {
    const std::size_t width = 3 * std::min(bytes.size(), bytes_per_row);
    std::string text;
    for (std::size_t row = 0; row < bytes.size(); row += bytes_per_row) {
        const std::size_t row_end = std::min(row + bytes_per_row, bytes.size());
        const auto mark = [&](const Field& field, char sign) {
            const std::size_t start = std::max(field.start, row);
            const std::size_t end = std::min(field.start + field.size, row_end);
            if (start >= end) return;
            std::string marks =
                std::string(3 * (start - row), ' ') + std::string(3 * (end - start) - 1, sign);
            // A field that spans rows has its details only on the first.
            for (const std::string_view label : split(field.label, '\n')) {
                text += fmt::format("  {:<{}} {}\n", marks, width, escape_controls(label));
                if (start > field.start) break;
                marks.clear();
            }
        };
        text += fmt::format("  {}\n", to_hex(bytes.subspan(row, row_end - row)));
        for (const Field& field : fields) mark(field, '^');
        if (culprit) mark({*culprit, 1, "at fault"}, '!');
    }
    return text;
}

}  // namespace canfdcom
