#include "io/atomic_file.hpp"

#include "base/format.hpp"
#include "io/windows/blocking_file.hpp"

namespace canfdcom {
namespace {

DWORD write_to_disk(const std::string& path, std::string_view content, DWORD creation) {
    Handle handle(
        ::CreateFileA(path.c_str(), GENERIC_WRITE, FILE_SHARE_READ, nullptr, creation, 0, nullptr));
    if (!handle || ::SetFilePointerEx(handle.get(), {}, nullptr, FILE_END) == 0)
        return ::GetLastError();
    BlockingFile file(std::move(handle));
    if (const DWORD error = file.write(as_bytes(content)).error) return error;
    return ::FlushFileBuffers(file.get()) != 0 ? 0 : ::GetLastError();
}

/// A virus scanner opens every new file for a moment, and then it cannot be moved.
DWORD move_over(const std::string& from, const std::string& to) {
    constexpr DWORD how = MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH;
    for (int tries = 1; ::MoveFileExA(from.c_str(), to.c_str(), how) == 0; ++tries) {
        const DWORD error = ::GetLastError();
        if (tries == 20 || (error != ERROR_ACCESS_DENIED && error != ERROR_SHARING_VIOLATION))
            return error;
        ::Sleep(10);
    }
    return 0;
}

}  // namespace

void append_to_file(const std::string& path, std::string_view text) {
    if (const DWORD error = write_to_disk(path, text, OPEN_ALWAYS))
        throw_system_error(path, "cannot write", error);
}

void replace_file(const std::string& path, std::string_view content) {
    const std::string draft = fmt::format("{}.{}.tmp", path, ::GetCurrentProcessId());
    DWORD error = write_to_disk(draft, content, CREATE_ALWAYS);
    if (error == 0) error = move_over(draft, path);
    if (error == 0) return;
    ::DeleteFileA(draft.c_str());
    throw_system_error(path, "cannot write", error);
}

}  // namespace canfdcom
