#pragma once

#include <algorithm>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace canfdcom {

/// A block buffer that writers format into directly. The owner must flush(): a destructor could
/// not report a failed write.
class Output {
public:
    static constexpr std::size_t block_size = std::size_t{64} * 1024;

    Output() = default;
    Output(const Output&) = delete;
    Output& operator=(const Output&) = delete;
    virtual ~Output() = default;

    /// Room for `size` characters, at most block_size; pass the end of those used to commit().
    char* reserve(std::size_t size) {
        if (block_size - used_ < size) flush();
        return block_.data() + used_;
    }

    void commit(const char* end) { used_ = end - block_.data(); }

    void write(std::string_view text) {
        while (!text.empty()) {
            const std::size_t size = std::min(text.size(), block_size);
            commit(std::copy_n(text.data(), size, reserve(size)));
            text.remove_prefix(size);
        }
    }

    void flush() {
        const std::string_view block{block_.data(), used_};
        used_ = 0;
        if (!block.empty()) deliver(block);
    }

private:
    virtual void deliver(std::string_view block) = 0;

    std::vector<char> block_ = std::vector<char>(block_size);
    std::size_t used_ = 0;
};

class StringOutput final : public Output {
public:
    /// Everything written since the last call.
    std::string take() {
        flush();
        std::string text;
        text.swap(text_);
        return text;
    }

private:
    void deliver(std::string_view block) override { text_ += block; }

    std::string text_;
};

}  // namespace canfdcom
