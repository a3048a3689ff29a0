#include "base/format.hpp"
#include "base/hex.hpp"
#include "can/socketcan.hpp"
#include "logs/bus_names.hpp"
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
    }
    return put_payload(out, frame);
}

class CandumpWriter final : public FrameSink {
public:
    CandumpWriter(const WriterOptions& options, Output& output)
        : options_(options), output_(output) {}

    void on_frame(const FrameEvent& event) override { on_frames({&event, 1}); }

    void on_frames(std::span<const FrameEvent> events) override {
        constexpr std::size_t longest_line = sizeof prefix_ + longest_compact + 3;
        constexpr std::size_t usual_prefix = 32;
        const bool has_prefix = options_.format == FrameFormat::log;
        const bool marks_direction = options_.mark_direction;
        const bool keeps_bus = options_.keeps_bus;
        while (!events.empty()) {
            const auto some = events.first(std::min<std::size_t>(events.size(), 32));
            events = events.subspan(some.size());
            char* out = output_.reserve(some.size() * longest_line);
            for (const FrameEvent& event : some) {
                if (has_prefix && (event.time || time_ != 0s || keeps_bus)) set_prefix(event);
                std::memcpy(out, prefix_.data(), usual_prefix);
                if (prefix_size_ > usual_prefix) std::memcpy(out, prefix_.data(), prefix_.size());
                out = put_compact(out + prefix_size_, event.frame);
                if (marks_direction && event.direction != Direction::unknown)
                    out = put_text(out, event.direction == Direction::received ? " R" : " T");
                *out++ = '\n';
            }
            output_.commit(out);
        }
    }

private:
    /// Rewrites only as much of `(0000000012.345678) can0 ` as has changed.
    void set_prefix(const FrameEvent& event) {
        constexpr std::size_t decimals_at = 12;
        const Timestamp time = times_.of(event.time);
        const BusNames::Bus* bus = &buses_.of(event.bus);
        if (time == time_ && bus == bus_) return;
        const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(time);
        if (seconds != seconds_ || bus != bus_) start_prefix(seconds, *bus);
        put_microseconds(&prefix_[decimals_at], time - seconds);
        time_ = time;
    }

    /// Rare, and not inlined, so that the usual frame does not pay for it.
    [[gnu::noinline]] void start_prefix(std::chrono::seconds seconds, const BusNames::Bus& bus) {
        prefix_size_ = fmt::format("({:010}.000000) {} ", seconds.count(), bus.interface)
                           .copy(prefix_.data(), prefix_.size());
        seconds_ = seconds;
        bus_ = &bus;
    }

    WriterOptions options_;
    Output& output_;
    WrittenTime times_{options_};
    BusNames buses_{options_};
    const BusNames::Bus* bus_ = nullptr;
    Timestamp time_{-1};
    std::chrono::seconds seconds_{-1};
    std::array<char, 24 + longest_interface_name> prefix_{};
    std::size_t prefix_size_ = 0;
};

}  // namespace

std::unique_ptr<FrameSink> make_candump_writer(const WriterOptions& options, Output& output) {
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
