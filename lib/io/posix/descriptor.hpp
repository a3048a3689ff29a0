#pragma once

#include <string_view>
#include <utility>

namespace canfdcom {

/// Owns a file descriptor.
class Descriptor {
public:
    Descriptor() = default;
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();

    explicit operator bool() const { return number_ >= 0; }
    int get() const { return number_; }
    int release() { return std::exchange(number_, -1); }

private:
    int number_ = -1;
};

/// Throws an IoError that reads `OBJECT: ACTION: what errno says`.
[[noreturn]] void throw_system_error(std::string_view object, std::string_view action);

}  // namespace canfdcom
