#include "analysis/diagnosis.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

bool is_text(std::string_view bytes) {
    const auto is_plain = [](char c) { return is_printable(c) || is_one_of(c, "\r\n\t"); };
    const auto is_in_word = [](char c) { return is_letter(c) || is_digit(c); };
    const auto size = std::ssize(bytes);
    return size >= 8 && 100 * std::ranges::count_if(bytes, is_plain) >= 97 * size &&
           2 * std::ranges::count_if(bytes, is_in_word) >= size;
}

/// A UART that samples too fast sees each bit as a run of them.
bool is_smeared(Byte byte) {
    return std::popcount((byte ^ byte >> 1U) & 0x7FU) <= 2;
}

/// The share of the columns that hold one value, when the bytes are cut into rows of `length`.
double share_of_steady_columns(ByteView bytes, std::size_t length) {
    std::size_t steady = 0;
    bool has_mark = false;
    for (std::size_t column = 0; column < length; ++column) {
        std::array<std::size_t, 256> counts{};
        std::size_t rows = 0;
        for (std::size_t at = column; at < bytes.size(); at += length, ++rows) ++counts[bytes[at]];
        const auto* const commonest = &*std::ranges::max_element(counts);
        if (10 * *commonest < 9 * rows) continue;
        ++steady;
        has_mark |= commonest != counts.data();
    }
    return steady >= 2 && has_mark ? static_cast<double>(steady) / static_cast<double>(length) : 0;
}

std::optional<std::size_t> find_record_length(ByteView bytes) {
    constexpr std::size_t shortest = 4;
    constexpr std::size_t longest = 128;
    constexpr std::size_t fewest_records = 4;
    if (std::ranges::all_of(bytes, is_smeared)) return std::nullopt;
    std::vector<double> shares(shortest);
    while (shares.size() <= std::min(longest, bytes.size() / fewest_records))
        shares.push_back(share_of_steady_columns(bytes, shares.size()));
    // Multiples of the length do as well, and better if a counter repeats.
    const double best = std::ranges::max(shares);
    if (best == 0) return std::nullopt;
    const auto first =
        std::ranges::find_if(shares, [&](double share) { return share > 0.6 * best; });
    return static_cast<std::size_t>(first - shares.begin());
}

}  // namespace

std::optional<std::string> diagnose(std::span<const Sample> samples) {
    const auto longest = std::ranges::max_element(
        samples, {}, [](const Sample& sample) { return sample.bytes.size(); });
    if (longest == samples.end()) return std::nullopt;
    const ByteView bytes = longest->bytes;
    if (is_text(as_text(bytes)))
        return fmt::format("the bytes are plain text, which starts {}", cite(as_text(bytes)));
    if (const auto length = find_record_length(bytes)) {
        return fmt::format("the bytes are regular records of {} bytes, in an unknown format",
                           *length);
    }
    return std::nullopt;
}

}  // namespace canfdcom
