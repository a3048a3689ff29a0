#include "text/gzip_filter.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/strings.hpp"

namespace canfdcom {

void GzipFilter::feed(ByteView block) {
    constexpr std::string_view signature = "\x1F\x8B\x08";
    if (block.empty()) return;
    if (is_decided_) return inflater_ ? unpack(block) : pass_(block);
    append(held_, block);
    if (held_.size() < signature.size() && signature.starts_with(as_text(held_))) return;
    is_decided_ = true;
    if (as_text(held_).starts_with(signature)) inflater_.emplace(Inflater::Wrapper::gzip);
    feed(std::exchange(held_, {}));
}

void GzipFilter::unpack(ByteView block) {
    Inflater& inflater = *inflater_;
    while (inflater.state() != Inflater::State::damaged) {
        if (inflater.state() == Inflater::State::ended) {
            // Files may be joined, and padded with zeros.
            while (!block.empty() && block[0] == 0) block = block.subspan(1);
            if (block.empty()) return;
            inflater.reset();
        }
        const ByteView bytes = inflater.inflate(block);
        if (!bytes.empty()) pass_whole_lines(bytes);
        if (bytes.empty() && inflater.state() == Inflater::State::running) return;
    }
}

/// If the file is cut, the start of its last line must not pass for a whole one.
void GzipFilter::pass_whole_lines(ByteView bytes) {
    constexpr std::size_t longest_held = 4096;
    has_output_ = true;
    append(held_, bytes);
    const std::string_view text = as_text(held_);
    std::string_view line = text.substr(text.find_last_of("\r\n") + 1);
    const auto is_text = [](char c) { return is_printable(c) || c == '\t'; };
    if (line.size() > longest_held || !std::ranges::all_of(line, is_text)) line = {};
    const std::size_t whole = text.size() - line.size();
    if (whole > 0) pass_(ByteView{held_}.first(whole));
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(whole));
}

std::optional<GzipFilter::Fault> GzipFilter::finish() {
    if (!inflater_ || inflater_->state() == Inflater::State::ended) {
        if (!held_.empty()) pass_(std::exchange(held_, {}));
        return std::nullopt;
    }
    if (!has_output_)
        throw UsageError("this starts as a gzip file, but nothing can be unpacked from it");
    if (inflater_->state() == Inflater::State::running)
        return Fault{FaultKind::incomplete, "the gzip file is cut short, so its end is missing"};
    return Fault{
        FaultKind::bad_checksum,
        "the gzip file is damaged; the rest is left out, and what was read from it may be wrong"};
}

}  // namespace canfdcom
