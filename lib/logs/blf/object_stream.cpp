#include "logs/blf/object_stream.hpp"

#include <algorithm>

namespace canfdcom::blf {
namespace {

constexpr std::size_t longest_start = 256;

/// Writers disagree on how an object is padded.
constexpr std::size_t most_padding = 7;

}  // namespace

void ObjectStream::feed(ByteView block) {
    while (!held_.empty() && !block.empty()) {
        const std::size_t added = std::min(block.size(), longest_start);
        append(held_, block.first(added));
        const std::size_t left = held_.size() - take(held_);
        if (left <= added) {
            block = block.subspan(added - left);
            held_.clear();
        } else {
            block = block.subspan(added);
            held_.erase(held_.begin(), held_.end() - static_cast<std::ptrdiff_t>(left));
        }
    }
    append(held_, block.subspan(take(block)));
}

std::size_t ObjectStream::take(ByteView bytes) {
    ByteView left = bytes;
    while (!left.empty()) {
        if (rest_ > 0) {
            const auto size = static_cast<std::size_t>(std::min<std::uint64_t>(rest_, left.size()));
            rest_ -= size;
            listener_.on_rest(left.first(size), rest_ == 0);
            left = left.subspan(size);
            continue;
        }
        if (left.size() < object::base_size) break;
        const std::uint64_t size = load(left, object::size);
        if (!as_text(left).starts_with(object_signature) || size < object::base_size) {
            if (skipped_++ == most_padding) listener_.on_junk();
            left = left.subspan(1);
            continue;
        }
        const bool is_container = static_cast<Type>(load(left, object::type)) == Type::container;
        const auto start = static_cast<std::size_t>(
            std::min<std::uint64_t>(size, is_container ? container::header_size : longest_start));
        if (left.size() < start) break;
        skipped_ = 0;
        rest_ = size - start;
        listener_.on_object(left.first(start));
        left = left.subspan(start);
    }
    return bytes.size() - left.size();
}

void ObjectStream::interrupt() {
    held_.clear();
    rest_ = 0;
    skipped_ = most_padding + 1;
}

bool ObjectStream::is_inside_object() const {
    return rest_ > 0 || !all_zero(held_);
}

}  // namespace canfdcom::blf
