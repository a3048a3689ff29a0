#include "capture/dump/dump_offsets.hpp"

#include <algorithm>
#include <limits>

#include "base/hex.hpp"

namespace canfdcom {
namespace {

constexpr std::array<unsigned, 3> bases = {16, 8, 10};

}  // namespace

DumpOffsets::Values DumpOffsets::parse(std::string_view offset) {
    constexpr std::size_t most_digits = 16;
    std::array<std::uint64_t, 3> numbers{};
    unsigned highest = offset.empty() || offset.size() > most_digits ? 0x100 : 0;
    for (const char c : offset) {
        const unsigned digit = hex_value(c);
        highest = std::max(highest, digit);
        numbers = {numbers[0] * bases[0] + digit, numbers[1] * bases[1] + digit,
                   numbers[2] * bases[2] + digit};
    }
    Values values;
    for (std::size_t i = 0; i < bases.size(); ++i) {
        if (highest < bases[i] && numbers[i] < std::uint64_t{1} << 62)
            values[i] = static_cast<std::int64_t>(numbers[i]);
    }
    return values;
}

unsigned DumpOffsets::fitting(std::string_view offset, std::int64_t least,
                              std::int64_t most) const {
    if (!is_active()) return 0;
    // Each row's offset is asked about several times.
    if (offset != asked_) {
        asked_ = offset;
        asked_values_ = parse(offset);
    }
    const Values& values = asked_values_;
    unsigned fit = 0;
    for (std::size_t i = 0; i < bases.size(); ++i) {
        if (!values[i] || !row_start_[i]) continue;
        const std::int64_t distance =
            *values[i] - *row_start_[i] - static_cast<std::int64_t>(row_size_);
        if (distance >= least && distance <= most) fit |= 1U << i;
    }
    return fit & *radixes_;
}

std::optional<std::uint64_t> DumpOffsets::bytes_before(std::string_view offset,
                                                       bool prefer_octal) const {
    const unsigned fit = fitting(offset, 1, std::numeric_limits<std::int64_t>::max());
    const Values values = parse(offset);
    using Order = std::array<std::size_t, 3>;
    for (const std::size_t i : prefer_octal ? Order{1, 0, 2} : Order{0, 1, 2}) {
        if ((fit >> i & 1) == 0) continue;
        const auto distance = static_cast<std::uint64_t>(*values[i] - *row_start_[i]);
        if (distance % row_size_ == 0) return distance - row_size_;
    }
    return std::nullopt;
}

void DumpOffsets::add_row(std::string_view offset, std::size_t size) {
    unsigned fit = fitting(offset, 0, 0);
    if (fit == 0) fit = fitting(offset, -1, 0);
    if (fit != 0) *radixes_ = fit;
    row_start_ = is_active() ? asked_values_ : parse(offset);
    row_size_ = size;
}

}  // namespace canfdcom
