#pragma once

#include <string_view>
#include <utility>

#include "io/ports/stream.hpp"

namespace canfdcom {

/// Names a file descriptor.
class Waitable {
public:
    explicit Waitable(int number) : number_(number) {}

    int get() const { return number_; }

protected:
    int number_;
};

/// Owns a file descriptor.
class Descriptor : public Waitable, public Stream {
public:
    Descriptor() : Waitable(-1) {}
    explicit Descriptor(int number) : Waitable(number) {}
    Descriptor(Descriptor&& other) noexcept : Waitable(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() override;

    explicit operator bool() const { return number_ >= 0; }

    const Waitable* waitable() const override { return this; }
    Transfer read(std::span<Byte> buffer) override;
    Transfer write(ByteView bytes) override;
    bool has_unread_bytes() const override;
};

/// Empties a file that exists. Throws IoError.
Descriptor create_file(const std::string& path);

bool is_regular_file(int descriptor);

/// Fires when nobody reads a pipe or a socket any more; for anything else, never.
Watch watch_for_lost_reader(const Waitable& output);

/// Throws an IoError that reads `OBJECT: ACTION: what errno says`.
[[noreturn]] void throw_system_error(std::string_view object, std::string_view action);

}  // namespace canfdcom
