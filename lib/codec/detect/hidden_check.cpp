#include "codec/detect/hidden_check.hpp"

#include <algorithm>
#include <bitset>

#include "codec/layout/check.hpp"

namespace canfdcom {
namespace {

using layout::Check;

constexpr std::array checks = {Check::exclusive_or, Check::sum, Check::negated_sum, Check::crc8};

/// A check may start at the end mark of the record before, which can be the first of two start
/// bytes, at one of the first four bytes, or at the data.
constexpr std::size_t starts = 6;

class CheckWatch final : public DecoderSink {
public:
    bool has_found_one() const { return possible_.any() && values_.count() >= 3; }

private:
    void on_frame(const FrameEvent& event) override {
        const ByteView data = event.frame.payload();
        if (data.empty()) possible_.reset();
        if (possible_.none()) return;
        const ByteView record = event.record.bytes;
        Bytes covered = {record.back()};
        append(covered, record.first(record.size() - 2));
        std::size_t index = 0;
        for (const Check check : checks) {
            for (std::size_t start = 0; start < starts; ++start, ++index) {
                const ByteView bytes = start + 1 < starts ? ByteView{covered}.subspan(start)
                                                          : data.first(data.size() - 1);
                if (compute(check, bytes) != data.back()) possible_.reset(index);
            }
        }
        // Eight equal bytes also end in their XOR.
        if (std::ranges::count(data, data.back()) < std::ssize(data)) values_.set(data.back());
    }

    void on_damage(const Damage& /*damage*/) override {}

    std::bitset<checks.size() * starts> possible_ = ~0ULL;
    std::bitset<256> values_;  // of the check
};

}  // namespace

bool ends_data_in_check(std::span<const Sample> samples, const Conversion& conversion) {
    const std::optional<Detection>& detection = conversion.mode->detection;
    if (!detection || detection->proof != Detection::Proof::delimiters) return false;
    CheckWatch watch;
    for (const Sample& sample : samples) {
        const auto decoder = make_decoder(conversion, sample.flow, watch);
        sample.replay(*decoder, false);
        decoder->pause(Pause::end);
    }
    return watch.has_found_one();
}

}  // namespace canfdcom
