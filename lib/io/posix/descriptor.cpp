#include "io/posix/descriptor.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom {
namespace {

Transfer to_transfer(ssize_t result) {
    if (result > 0) return {.size = static_cast<std::size_t>(result)};
    if (result == 0 || errno == EIO || errno == EPIPE) return {.end = ""};
    if (errno == EAGAIN || errno == EINTR) return {};
    return {.end = std::strerror(errno)};
}

mode_t mode_of(int descriptor) {
    struct stat status{};
    return ::fstat(descriptor, &status) == 0 ? status.st_mode : 0;
}

}  // namespace

Descriptor::~Descriptor() {
    if (number_ >= 0) ::close(number_);
}

Transfer Descriptor::read(std::span<Byte> buffer) {
    return to_transfer(::read(number_, buffer.data(), buffer.size()));
}

Transfer Descriptor::write(ByteView bytes) {
    return to_transfer(::write(number_, bytes.data(), bytes.size()));
}

bool Descriptor::has_unread_bytes() const {
    int count = 0;
    return ::ioctl(number_, FIONREAD, &count) == 0 && count > 0;
}

Descriptor create_file(const std::string& path) {
    Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY, 0666));
    if (!file) throw_system_error(path, "cannot create");
    return file;
}

bool is_regular_file(int descriptor) {
    return S_ISREG(mode_of(descriptor));
}

Watch watch_for_lost_reader(const Waitable& output) {
    const mode_t mode = mode_of(output.get());
    return {.source = &output, .hang_up = S_ISFIFO(mode) || S_ISSOCK(mode)};
}

void throw_system_error(std::string_view object, std::string_view action) {
    throw IoError(fmt::format("{}: {}: {}", object, action, std::strerror(errno)));
}

}  // namespace canfdcom
