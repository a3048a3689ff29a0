#pragma once

#include <algorithm>
#include <bit>
#include <optional>

#include "codec/buffered_decoder.hpp"
#include "codec/info_byte.hpp"
#include "codec/mode.hpp"

namespace canfdcom {

/// The record of fixed13 and fixed69: the info byte, a big-endian ID, and padded data.
class FixedLayout {
public:
    static constexpr std::size_t header_size = 5;
    static constexpr std::size_t classic_size = header_size + max_classic_length;

    explicit FixedLayout(const Conversion& conversion)
        : dialect_(conversion.dialect), fd_(conversion.mode->carries_fd()) {}

    bool fd() const { return fd_; }
    std::size_t size() const { return header_size + max_length(fd_); }

    /// Sets all but the frame's data from the first header_size bytes.
    std::optional<Flaw> read_header(ByteView bytes, Frame& frame) const {
        const std::string_view fault = read_info_byte(bytes[0], dialect_, frame);
        if (!fault.empty()) return Flaw{fault};
        if (frame.fd && !fd_) return Flaw{"the info byte says FD, which fixed13 cannot carry"};
        frame.id = load_big_endian(bytes.subspan<1, 4>());
        if (dialect_.ignores_top_id_bits) frame.id &= max_extended_id;
        if (frame.id > max_id(frame.extended))
            return Flaw{id_too_large, first_excess_byte(bytes, frame)};
        return std::nullopt;
    }

    /// Whether some valid record starts with these bytes, however few they are.
    bool may_start_record(ByteView bytes) const {
        std::array<Byte, header_size> header{};
        std::ranges::copy(bytes.first(std::min(bytes.size(), header.size())), header.begin());
        Frame frame;
        return !read_header(header, frame);
    }

    /// The same, for a record with zeros for padding.
    bool may_start_clean_record(ByteView bytes) const {
        if (bytes.size() <= header_size) return may_start_record(bytes);
        Frame frame;
        if (read_header(bytes, frame)) return false;
        const ByteView record = bytes.first(std::min(bytes.size(), size()));
        return all_zero(
            record.subspan(std::min(record.size(), header_size + frame.payload().size())));
    }

    /// The bits of eight data bytes that lie beyond the `used` ones.
    static std::uint64_t padding_mask(std::size_t used) {
        static constexpr auto padding_masks = [] {
            std::array<std::array<Byte, max_classic_length>, 16> masks{};
            for (std::size_t length = 0; length < max_classic_length; ++length)
                std::fill(masks[length].begin() + length, masks[length].end(), 0xFF);
            return masks;
        }();
        return std::bit_cast<std::uint64_t>(padding_masks[used]);
    }

    /// read_header() for what nearly all of fixed13 is, without a branch that depends on the data:
    /// whether this is a classic data frame with zeros for padding.
    static bool read_plain_header(ByteView record, Frame& frame) {
        const Byte info = record[0];
        const std::uint32_t id = load_big_endian(record.subspan<1, 4>());
        std::uint64_t data = 0;
        std::memcpy(&data, &record[header_size], sizeof data);
        const auto mask = padding_mask(info & info_bit::dlc);
        const unsigned id_bits = 11 + 18 * (info >> 7);
        if ((info & ~info_bit::extended) > max_classic_length ||
            ((id >> id_bits) | (data & mask)) != 0)
            return false;
        frame.id = id;
        frame.extended = (info & info_bit::extended) != 0;
        frame.remote = frame.fd = frame.brs = false;
        frame.length = info & info_bit::dlc;
        return true;
    }

    void read_data(ByteView record, Frame& frame) const {
        if (fd_) {
            std::memcpy(frame.data.data(), &record[header_size], max_fd_length);
        } else {
            std::memcpy(frame.data.data(), &record[header_size], max_classic_length);
        }
    }

    ByteView padding(ByteView record, const Frame& frame) const {
        return record.first(size()).subspan(header_size + frame.payload().size());
    }

    /// Whether the padding is what `previous`, which may be empty, has in the same place.
    bool repeats_padding(ByteView record, ByteView previous, const Frame& frame) const {
        return !previous.empty() &&
               as_text(padding(record, frame)) == as_text(padding(previous, frame));
    }

    /// That of `000#`, and what any five zeros look like.
    static bool has_zero_header(ByteView record) { return all_zero(record.first(header_size)); }

    bool asks_self_receive(ByteView record) const {
        return dialect_.has_self_receive() && (record[0] & info_bit::self_receive) != 0;
    }

private:
    static std::size_t first_excess_byte(ByteView bytes, const Frame& frame) {
        if (frame.extended || frame.id >> 24 != 0) return 1;
        return bytes[2] != 0 ? 2 : 3;
    }

    Dialect dialect_;
    bool fd_;
};

}  // namespace canfdcom
