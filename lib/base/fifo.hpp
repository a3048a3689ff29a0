#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace canfdcom {

/// A queue whose items lie side by side. Unlike std::deque it stops allocating once it has grown.
template <typename Item>
class Fifo {
public:
    bool empty() const { return size() == 0; }
    std::size_t size() const { return items_.size() - head_; }
    std::span<const Item> items() const { return std::span{items_}.subspan(head_); }
    const Item& front() const { return items_[head_]; }

    void push(const Item& item) { items_.push_back(item); }
    void push(std::span<const Item> more) { items_.append_range(more); }

    void pop(std::size_t count = 1) {
        head_ += count;
        if (2 * head_ < size()) return;
        items_.erase(items_.begin(), begin());
        head_ = 0;
    }

    void clear() { pop(size()); }

private:
    auto begin() { return items_.begin() + static_cast<std::ptrdiff_t>(head_); }

    std::vector<Item> items_;
    std::size_t head_ = 0;
};

}  // namespace canfdcom
