#include "io/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

#include "base/error.hpp"
#include "base/format.hpp"
#include "io/posix/descriptor.hpp"

namespace canfdcom {
namespace {

bool write_all(const Descriptor& file, std::string_view content) {
    while (!content.empty()) {
        const ssize_t size = ::write(file.get(), content.data(), content.size());
        if (size < 0 && errno != EINTR) return false;
        if (size > 0) content.remove_prefix(size);
    }
    return true;
}

}  // namespace

void append_to_file(const std::string& path, std::string_view text) {
    // Without O_NONBLOCK, opening a FIFO would wait for its reader.
    const Descriptor file(
        ::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | O_NOCTTY, 0666));
    if (file && !is_regular_file(file.get()))
        throw IoError(fmt::format("{}: cannot write: not a regular file", path));
    if (!file || !write_all(file, text) || ::fsync(file.get()) != 0)
        throw_system_error(path, "cannot write");
}

void replace_file(const std::string& path, std::string_view content) {
    std::error_code unresolved;
    std::filesystem::path target = std::filesystem::canonical(path, unresolved);
    if (unresolved) target = path;
    struct stat old{};
    const bool existed = ::stat(target.c_str(), &old) == 0;
    if (existed && !S_ISREG(old.st_mode))
        throw IoError(fmt::format("{}: cannot write: not a regular file", path));

    // The name is ours alone, unless a crashed process of the same number left it.
    const std::string draft = fmt::format("{}.{}.tmp", target.string(), ::getpid());
    ::unlink(draft.c_str());
    const Descriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666));
    if (file && existed) ::fchmod(file.get(), old.st_mode & 0777);
    if (!file || !write_all(file, content) || ::fsync(file.get()) != 0 ||
        std::rename(draft.c_str(), target.c_str()) != 0) {
        const int cause = errno;
        ::unlink(draft.c_str());
        errno = cause;
        throw_system_error(path, "cannot write");
    }
}

}  // namespace canfdcom
