#include "io/windows/handle.hpp"

#include <array>
#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/format.hpp"
#include "io/windows/wide_text.hpp"

namespace canfdcom {

Event::Event() : handle_(::CreateEventW(nullptr, TRUE, FALSE, nullptr)) {
    if (!handle_) throw_system_error("Windows", "cannot make an event");
}

HANDLE handle_of(StandardStream stream) {
    constexpr std::array names = {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};
    return ::GetStdHandle(names[static_cast<std::size_t>(stream)]);
}

Handle duplicate(StandardStream stream) {
    const HANDLE original = handle_of(stream);
    const HANDLE process = ::GetCurrentProcess();
    HANDLE copy = nullptr;
    ::SetLastError(ERROR_INVALID_HANDLE);
    // The value that stands for no handle also stands for this process.
    if (original != INVALID_HANDLE_VALUE) {
        ::DuplicateHandle(process, original, process, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS);
    }
    return Handle(copy);
}

bool is_console(HANDLE handle) {
    DWORD mode = 0;
    return ::GetConsoleMode(handle, &mode) != 0;
}

bool is_disk_file(HANDLE handle) {
    return ::GetFileType(handle) == FILE_TYPE_DISK;
}

std::string describe_error(DWORD error) {
    // The commonest read as in the manual, whatever the language of Windows.
    switch (error) {
        case ERROR_FILE_NOT_FOUND:
        case ERROR_PATH_NOT_FOUND: return std::strerror(ENOENT);
        case ERROR_DISK_FULL: return std::strerror(ENOSPC);
        case error_is_folder: return std::strerror(EISDIR);
        case ERROR_SHARING_VIOLATION: return "it is open in another program";
        default: break;
    }
    std::array<wchar_t, 512> buffer{};
    const DWORD size = ::FormatMessageW(
        FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK,
        nullptr, error, 0, buffer.data(), DWORD{buffer.size()}, nullptr);
    std::string text = narrow({buffer.data(), size});
    text.erase(text.find_last_not_of(". \r\n") + 1);
    return text.empty() ? fmt::format("Windows error {}", error) : text;
}

void throw_system_error(std::string_view object, std::string_view action, DWORD error) {
    throw IoError(fmt::format("{}: {}: {}", object, action, describe_error(error)));
}

}  // namespace canfdcom
