#include "io/file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom {
namespace {

constexpr int for_ever = -1;
constexpr std::string_view stdout_name = "stdout";

bool wait_for(const Descriptor& descriptor, short events, int milliseconds) {
    pollfd watch{descriptor.get(), events, 0};
    return ::poll(&watch, 1, milliseconds) > 0;
}

}  // namespace

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "stdin" : path),
      descriptor_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_NOCTTY)),
      block_(Output::block_size) {
    struct stat status{};
    if (!descriptor_ || ::fstat(descriptor_.get(), &status) != 0) {
        throw_system_error(name_, "cannot open");
    }
    if (S_ISREG(status.st_mode)) size_ = status.st_size;
}

bool InputFile::ready(Duration patience) const {
    const auto milliseconds = std::chrono::ceil<std::chrono::milliseconds>(patience).count();
    return size_ || wait_for(descriptor_, POLLIN, static_cast<int>(milliseconds));
}

ByteView InputFile::read() {
    while (true) {
        const ssize_t size = ::read(descriptor_.get(), block_.data(), block_.size());
        if (size >= 0) return {block_.data(), static_cast<std::size_t>(size)};
        if (errno != EINTR && errno != EAGAIN) throw_system_error(name_, "cannot read");
        wait_for(descriptor_, POLLIN, for_ever);
    }
}

Bytes read_file(const std::string& path, std::size_t limit) {
    InputFile file(path);
    Bytes content;
    for (ByteView block = file.read(); !block.empty(); block = file.read()) {
        if (content.size() + block.size() > limit) {
            throw UsageError(
                fmt::format("{}: larger than the limit of {} KiB", file.name(), limit / 1024));
        }
        append(content, block);
    }
    return content;
}

OutputFile::OutputFile() : name_(stdout_name), descriptor_(::dup(STDOUT_FILENO)) {
    if (!descriptor_) throw_system_error(name_, "cannot write");
}

OutputFile::OutputFile(const std::string& path)
    : name_(path), descriptor_(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666)) {
    if (!descriptor_) throw_system_error(name_, "cannot create");
}

void OutputFile::deliver(std::string_view block) {
    while (!block.empty()) {
        const ssize_t size = ::write(descriptor_.get(), block.data(), block.size());
        if (size >= 0) {
            block.remove_prefix(size);
            continue;
        }
        // Only the reader of stdout may lose interest; a named file was meant to be complete.
        if (errno == EPIPE && name_ == stdout_name) throw OutputClosed{};
        if (errno != EINTR && errno != EAGAIN) {
            throw WriteError(fmt::format("{}: cannot write: {}", name_, std::strerror(errno)));
        }
        wait_for(descriptor_, POLLOUT, for_ever);
    }
}

void print(std::string_view text) {
    OutputFile output;
    output.write(text);
    output.flush();
}

}  // namespace canfdcom
