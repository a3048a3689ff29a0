#include "capture/dump/dump_offsets.hpp"

#include <charconv>
#include <limits>

namespace canfdcom {
namespace {

constexpr std::array<int, 3> bases = {16, 8, 10};

}  // namespace

DumpOffsets::Values DumpOffsets::parse(std::string_view offset) {
    Values values;
    for (std::size_t i = 0; i < bases.size(); ++i) {
        std::int64_t value = 0;
        const char* const end = offset.data() + offset.size();
        const auto [stop, error] = std::from_chars(offset.data(), end, value, bases[i]);
        if (error == std::errc{} && stop == end && value < std::int64_t{1} << 62) values[i] = value;
    }
    return values;
}

unsigned DumpOffsets::fitting(std::string_view offset, std::int64_t least,
                              std::int64_t most) const {
    if (!is_active()) return 0;
    const Values values = parse(offset);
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
    if (const unsigned fit = fitting(offset, -1, 0))
        *radixes_ = fitting(offset, 0, 0) != 0 ? fitting(offset, 0, 0) : fit;
    row_start_ = parse(offset);
    row_size_ = size;
}

}  // namespace canfdcom
