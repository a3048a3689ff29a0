#pragma once

#include <windows.h>

#include <string>
#include <string_view>
#include <utility>

#include "io/terminal.hpp"

namespace canfdcom {

/// Owns a handle.
class Handle {
public:
    Handle() = default;
    explicit Handle(HANDLE handle) : handle_(handle == INVALID_HANDLE_VALUE ? nullptr : handle) {}
    Handle(Handle&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Handle() {
        if (handle_ != nullptr) ::CloseHandle(handle_);
    }

    explicit operator bool() const { return handle_ != nullptr; }
    HANDLE get() const { return handle_; }

private:
    HANDLE handle_ = nullptr;
};

/// A flag that can be waited for. It stays set until it is reset.
class Event {
public:
    Event();

    HANDLE get() const { return handle_.get(); }
    void set() const { ::SetEvent(get()); }
    void reset() const { ::ResetEvent(get()); }

    /// Whether it is set, or becomes so in time.
    bool wait(DWORD milliseconds) const {
        return ::WaitForSingleObject(get(), milliseconds) == WAIT_OBJECT_0;
    }

private:
    Handle handle_;
};

HANDLE handle_of(StandardStream stream);

/// Empty if the process has no such stream.
Handle duplicate(StandardStream stream);

bool is_console(HANDLE handle);
bool is_disk_file(HANDLE handle);

/// ERROR_DIRECTORY_NOT_SUPPORTED, which MinGW 10 does not declare.
inline constexpr DWORD error_is_folder = 336;

std::string describe_error(DWORD error);

/// Throws an IoError that reads `OBJECT: ACTION: what the error means`.
[[noreturn]] void throw_system_error(std::string_view object, std::string_view action,
                                     DWORD error = ::GetLastError());

}  // namespace canfdcom
