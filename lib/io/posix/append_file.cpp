#include "io/append_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <tuple>

#include "base/format.hpp"
#include "io/posix/descriptor.hpp"

namespace canfdcom {

struct AppendFile::System {
    Descriptor file;
};

AppendFile::AppendFile(const std::string& path)
    : path_(path), system_(std::make_unique<System>(System{create_file(path)})) {
    ::fcntl(system_->file.get(), F_SETFL, O_APPEND);
}

AppendFile::~AppendFile() = default;

std::optional<std::uint64_t> AppendFile::size() const {
    struct stat status{};
    if (::fstat(system_->file.get(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
    return status.st_size;
}

AppendFile::Result AppendFile::append(ByteView bytes) {
    std::size_t done = 0;
    while (done < bytes.size()) {
        const ssize_t size = ::write(system_->file.get(), &bytes[done], bytes.size() - done);
        if (size < 0 && errno != EINTR)
            return {done, fmt::format("{}: cannot write: {}", path_, std::strerror(errno))};
        if (size > 0) done += size;
    }
    return {done};
}

void AppendFile::overwrite_start(ByteView bytes) {
    const int file = system_->file.get();
    ::fcntl(file, F_SETFL, 0);  // or Linux would append them
    std::ignore = ::pwrite(file, bytes.data(), bytes.size(), 0);
    ::fcntl(file, F_SETFL, O_APPEND);
}

void AppendFile::take_back(std::size_t count) {
    const std::uint64_t end = size().value_or(0);
    if (end >= count)
        std::ignore = ::ftruncate(system_->file.get(), static_cast<off_t>(end - count));
}

}  // namespace canfdcom
