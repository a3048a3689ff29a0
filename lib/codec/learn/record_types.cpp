#include "codec/learn/record_types.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "codec/conversion.hpp"

namespace canfdcom::learn {
namespace {

using IdType = Reading::IdType;

bool has_id(ByteView record, const Frame& frame) {
    const std::size_t size = id_size(frame.extended);
    const unsigned spare_bits = frame.extended ? 3 : 5;
    for (std::size_t at = 0; at + size <= record.size(); ++at) {
        const ByteView bytes = record.subspan(at, size);
        for (const std::uint32_t number : {load_big_endian(bytes), load_little_endian(bytes)}) {
            for (unsigned low = 0; low <= spare_bits; ++low) {
                if ((number >> low & max_id(frame.extended)) == frame.id) return true;
            }
        }
    }
    return false;
}

Typing typing_of(const Records& records, IdType id_type, std::vector<bool> is_extended) {
    Typing typing{id_type, std::move(is_extended)};
    for (std::size_t i = 0; i < records.size(); ++i)
        typing.ranges[typing.is_extended[i] ? 1 : 0].add(records[i]);
    return typing;
}

/// The ways in which single bits divide the records, and the bits that do so.
std::map<std::vector<bool>, std::vector<FlagPlace>> divisions_of(const Records& records,
                                                                 const RecordRanges& all) {
    std::map<std::vector<bool>, std::vector<FlagPlace>> divisions;
    const auto add = [&](bool in_tail, std::size_t offset, Byte mask) {
        std::vector<bool> is_set(records.size());
        for (std::size_t i = 0; i < records.size(); ++i)
            is_set[i] = (records[i][in_tail ? records[i].size() - 1 - offset : offset] & mask) != 0;
        for (const bool value : {true, false}) {
            divisions[is_set].push_back({{static_cast<int>(offset), mask, value}, in_tail});
            is_set.flip();
        }
    };
    for (const bool in_tail : {false, true}) {
        for (std::size_t offset = 0; offset < std::min(all.shortest, all.head.size()); ++offset) {
            const unsigned changing = (in_tail ? all.tail : all.head)[offset].changing();
            for (unsigned mask = 0x80; mask > 0; mask >>= 1) {
                if ((changing & mask) != 0) add(in_tail, offset, static_cast<Byte>(mask));
            }
        }
    }
    return divisions;
}

bool suits(const std::vector<bool>& is_extended, const Frames& known, const Holders& holders) {
    for (std::size_t k = 0; k < known.size(); ++k) {
        const auto has_its_type = [&](std::size_t i) {
            return is_extended[i] == known[k].extended;
        };
        if (!holders[k].empty() && std::ranges::none_of(holders[k], has_its_type)) return false;
    }
    return true;
}

}  // namespace

void RecordRanges::add(ByteView record) {
    ++count;
    shortest = std::min(shortest, record.size());
    for (std::size_t i = 0; i < std::min(shortest, head.size()); ++i) {
        head[i].add(record[i]);
        tail[i].add(record[record.size() - 1 - i]);
    }
}

int RecordRanges::constant_bits() const {
    int bits = 0;
    for (std::size_t i = 0; i < std::min(shortest, head.size()); ++i)
        bits += 16 - std::popcount(head[i].changing()) - std::popcount(tail[i].changing());
    return bits;
}

Holders find_holders(const Records& records, const Frames& known, std::size_t furthest_data) {
    Holders holders(known.size());
    for (std::size_t k = 0; k < known.size(); ++k) {
        for (std::size_t i = 0; i < records.size(); ++i) {
            if (as_text(records[i]).find(as_text(known[k].payload())) <= furthest_data &&
                has_id(records[i], known[k]))
                holders[k].push_back(i);
        }
    }
    return holders;
}

std::vector<Typing> likely_typings(const Records& records, const Frames& known,
                                   const Holders& holders) {
    constexpr std::size_t most_flagged = 16;
    std::vector<Typing> typings;
    for (const IdType id_type : {IdType::standard, IdType::extended, IdType::by_value}) {
        typings.push_back(
            typing_of(records, id_type, std::vector(records.size(), id_type != IdType::standard)));
    }

    // A standard ID leaves bits unused, so its records have more constant bits among themselves.
    const RecordRanges all = typings[0].ranges[0];
    std::vector<std::pair<std::size_t, Typing>> flagged;
    for (auto& [is_extended, flags] : divisions_of(records, all)) {
        if (!suits(is_extended, known, holders)) continue;
        Typing typing = typing_of(records, IdType::flagged, is_extended);
        typing.flags = std::move(flags);
        const RecordRanges& standard = typing.ranges[0];
        const std::size_t gain = std::max(standard.constant_bits() - all.constant_bits(), 0);
        // A few records are alike by chance, and a real flag stands out in any number.
        constexpr std::size_t enough = 24;
        flagged.emplace_back(gain * std::min(standard.count - 1, enough), std::move(typing));
    }
    std::ranges::stable_sort(flagged, std::greater{}, &std::pair<std::size_t, Typing>::first);
    for (std::size_t i = 0; i < std::min(flagged.size(), most_flagged); ++i)
        typings.push_back(std::move(flagged[i].second));
    return typings;
}

}  // namespace canfdcom::learn
