#include "codec/detect/hidden_check.hpp"

#include <algorithm>
#include <bitset>

#include "codec/layout/check.hpp"

namespace canfdcom {
namespace {

using layout::Check;

constexpr std::array checks = {Check::exclusive_or, Check::sum, Check::negated_sum, Check::crc8,
                               Check::crc16_modbus};

/// A check may start at the end mark of the record before, which can be the first of two start
/// bytes, at one of the first four bytes, or at the data.
constexpr std::size_t starts = 6;

class CheckWatch final : public DecoderSink {
public:
    /// A few records may be damaged.
    bool has_found_one() const {
        return std::ranges::any_of(evidence_, [this](const Evidence& each) {
            return each.values.count() >= 2 && 10 * each.fitting >= 9 * frames_;
        });
    }

private:
    struct Evidence {
        std::size_t fitting = 0;
        std::bitset<256> values;  // of the check's last byte
    };

    void on_frame(const FrameEvent& event) override {
        ++frames_;
        const ByteView data = event.frame.payload();
        const ByteView record = event.record.bytes;
        Bytes rotated = {record.back()};
        append(rotated, record.first(record.size() - 1));
        for (std::size_t index = 0; index < evidence_.size(); ++index) {
            const Check check = checks[index / starts];
            const std::size_t start = index % starts;
            const std::size_t size = size_of(check);
            const ByteView bytes = start + 1 < starts ? ByteView{rotated}.subspan(start) : data;
            if (std::min(data.size(), bytes.size()) < size ||
                compute(check, bytes.first(bytes.size() - size)) !=
                    load_little_endian(data.last(size)))
                continue;
            ++evidence_[index].fitting;
            // Eight equal bytes also end in their XOR.
            if (data.size() == 1 || std::ranges::count(data, data.back()) < std::ssize(data))
                evidence_[index].values.set(data.back());
        }
    }

    void on_damage(const Damage& /*damage*/) override {}

    std::size_t frames_ = 0;
    std::array<Evidence, checks.size() * starts> evidence_;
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
