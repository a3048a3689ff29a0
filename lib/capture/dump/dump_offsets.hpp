#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace canfdcom {

/// Follows the offsets of a dump, which may be hex, octal or decimal, and so finds missing rows.
class DumpOffsets {
public:
    /// `radixes` has a bit for each that is still possible, and is narrowed as rows are seen.
    explicit DumpOffsets(unsigned& radixes) : radixes_(&radixes) {}

    bool is_active() const { return row_size_ > 0; }

    /// Whether a row at `offset` comes right after the last one.
    bool continues(std::string_view offset) const { return fitting(offset, 0, 0) != 0; }

    /// Whether it is `count` bytes short of that, as after a last word that was padded.
    bool falls_short(std::string_view offset, std::size_t count) const {
        const std::int64_t distance = -static_cast<std::int64_t>(count);
        return fitting(offset, distance, distance) != 0;
    }

    /// How many bytes lie between the last row and `offset`, if that is a whole number of rows.
    /// Where several radixes allow it, `prefer_octal` decides.
    std::optional<std::uint64_t> bytes_before(std::string_view offset, bool prefer_octal) const;

    void add_row(std::string_view offset, std::size_t size);
    void reset() { row_size_ = 0; }

private:
    using Values = std::array<std::optional<std::int64_t>, 3>;

    static Values parse(std::string_view offset);

    /// The radixes in which `offset` is from `least` to `most` bytes past the last row's end.
    unsigned fitting(std::string_view offset, std::int64_t least, std::int64_t most) const;

    unsigned* radixes_;
    Values row_start_;
    std::size_t row_size_ = 0;
    mutable std::string asked_;
    mutable Values asked_values_;
};

}  // namespace canfdcom
