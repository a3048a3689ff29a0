#include "codec/buffered_decoder.hpp"

#include <algorithm>

namespace canfdcom {
namespace {

constexpr std::size_t longest_record = 256;

}  // namespace

void BufferedDecoder::feed(ByteView bytes) {
    // Moving the undecided bytes for every small read would cost more than decoding them.
    constexpr std::size_t worth_dropping = 4096;
    if (position_ > history_ + worth_dropping) {
        const std::size_t dropped = position_ - history_;
        buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(dropped));
        buffer_offset_ += dropped;
        position_ = history_;
    }
    append(buffer_, bytes);
    scan(std::nullopt);
    flush();
}

void BufferedDecoder::pause(Pause pause) {
    scan(pause);
    flush();
    if (pause >= Pause::silence && skipping()) report_skipped();
}

void BufferedDecoder::flush() {
    if (batch_.empty()) return;
    // A decoder may have read ahead, into the place after the batch.
    const Frame ahead = next_frame();
    sink_.on_batch(batch_.take());
    next_frame() = ahead;
}

void BufferedDecoder::start_skipping(const Flaw& flaw, bool suspects_previous) {
    const ByteView start = rest().first(std::min(rest().size(), longest_record));
    skipped_start_.assign(start.begin(), start.end());
    skipped_ = {.kind = flaw.kind,
                .reason = flaw.reason,
                .start = {offset(), skipped_start_},
                .culprit = flaw.culprit,
                .suspects_previous = suspects_previous,
                .advice = flaw.advice};
}

void BufferedDecoder::report_skipped() {
    // What had arrived when skipping began depends on the reads; what was skipped does not.
    const auto shown = static_cast<std::size_t>(std::min<std::uint64_t>(
        std::max<std::uint64_t>(skipped_.length, skipped_.culprit + 1), longest_record));
    if (skipped_.start.offset >= buffer_offset_) {
        skipped_.start.bytes = ByteView{buffer_}.subspan(
            static_cast<std::size_t>(skipped_.start.offset - buffer_offset_));
    }
    skipped_.start.bytes = skipped_.start.bytes.first(std::min(shown, skipped_.start.bytes.size()));
    sink().on_damage(skipped_);
    skipped_.length = 0;
}

}  // namespace canfdcom
