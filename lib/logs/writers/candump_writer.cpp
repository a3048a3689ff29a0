#include "base/format.hpp"
#include "base/hex.hpp"
#include "can/socketcan.hpp"
#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "logs/writers/written_time.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t longest_compact = 8 + 3 + 2 * max_fd_length;

inline char* put_compact(char* out, const Frame& frame) {
    out = put_id(out, frame);
    *out++ = '#';
    if (frame.remote) {
        *out++ = 'R';
        if (frame.length > 0) *out++ = hex_digits[frame.length];
        return out;
    }
    if (frame.fd) {
        *out++ = '#';
        *out++ = hex_digits[(frame.brs ? socketcan::brs_flag : 0) |
                            (frame.esi ? socketcan::esi_flag : 0)];
        return put_hex(out, frame.payload());
    }
    // Writing all eight bytes is faster than a loop whose end cannot be predicted.
#pragma GCC unroll 8
    for (std::size_t i = 0; i < max_classic_length; ++i) put_hex(out + 2 * i, frame.data[i]);
    return out + std::size_t{2} * frame.length;
}

class CandumpWriter final : public FrameWriter {
public:
    CandumpWriter(const WriterOptions& options, Output& output)
        : options_(options), output_(output) {}

    void write(const Frame& frame, const Passage& passage) override {
        char* out = output_.reserve(prefix_.size() + longest_compact + 3);
        if (options_.format == FrameFormat::log) {
            set_time(times_.of(passage.time));
            std::memcpy(out, prefix_.data(), prefix_.size());
            out += prefix_size_;
        }
        out = put_compact(out, frame);
        if (options_.mark_direction && passage.direction != Direction::unknown) {
            *out++ = ' ';
            *out++ = passage.direction == Direction::received ? 'R' : 'T';
        }
        *out++ = '\n';
        output_.commit(out);
    }

private:
    /// Rewrites only as much of `(0000000012.345678) can0 ` as has changed.
    void set_time(Timestamp time) {
        constexpr std::size_t decimals_at = 12;
        if (time == time_) return;
        const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(time);
        if (seconds != seconds_) set_seconds(seconds);
        put_microseconds(&prefix_[decimals_at], time - seconds);
        time_ = time;
    }

    /// Rare, and kept out of write() so that the usual frame does not pay for it.
    [[gnu::noinline]] void set_seconds(std::chrono::seconds seconds) {
        prefix_size_ = fmt::format("({:010}.000000) {} ", seconds.count(), options_.interface)
                           .copy(prefix_.data(), prefix_.size());
        seconds_ = seconds;
    }

    WriterOptions options_;
    Output& output_;
    WrittenTime times_{options_};
    Timestamp time_{-1};
    std::chrono::seconds seconds_{-1};
    std::array<char, 24 + longest_interface_name> prefix_{};
    std::size_t prefix_size_ = 0;
};

}  // namespace

std::unique_ptr<FrameWriter> make_candump_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<CandumpWriter>(options, output);
}

std::string to_string(const Frame& frame) {
    std::array<char, longest_compact> text{};
    return {text.data(), put_compact(text.data(), frame)};
}

std::string format_seconds(Timestamp time) {
    std::array<char, 32> text{};
    return {text.data(), put_seconds(text.data(), time)};
}

}  // namespace canfdcom
