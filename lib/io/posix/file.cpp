#include "io/file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/format.hpp"
#include "io/posix/extras.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view stdout_name = "stdout";

/// Stop signals are left for others to see.
void await(const Descriptor& file, short events) {
    pollfd watch{file.get(), events, 0};
    poll_precisely({&watch, 1}, nullptr);
}

}  // namespace

struct InputFile::System {
    Descriptor file;
};

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "stdin" : path),
      system_(std::make_unique<System>()),
      block_(Output::block_size) {
    Descriptor& file = system_->file;
    file =
        Descriptor(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_NOCTTY));
    struct stat status{};
    if (!file || ::fstat(file.get(), &status) != 0) throw_system_error(name_, "cannot open");
    if (S_ISREG(status.st_mode)) size_ = status.st_size;
}

InputFile::InputFile(InputFile&&) noexcept = default;
InputFile::~InputFile() = default;

Watch InputFile::watch() const {
    return {&system_->file, true};
}

ByteView InputFile::read() {
    while (true) {
        const ssize_t size = ::read(system_->file.get(), block_.data(), block_.size());
        if (size >= 0) return {block_.data(), static_cast<std::size_t>(size)};
        if (errno != EINTR && errno != EAGAIN) throw_system_error(name_, "cannot read");
        await(system_->file, POLLIN);
    }
}

bool file_exists(const std::string& path) {
    return ::access(path.c_str(), F_OK) == 0 || errno != ENOENT;
}

std::optional<std::uint64_t> file_size(const std::string& path) {
    struct stat status{};
    if (::stat(path.c_str(), &status) != 0) return std::nullopt;
    return S_ISREG(status.st_mode) ? status.st_size : 0;
}

bool is_same_file(const std::string& input, const std::string& output) {
    struct stat from{};
    struct stat to{};
    const auto look = [](const std::string& path, int standard, struct stat& status) {
        return (path == "-" ? ::fstat(standard, &status) : ::stat(path.c_str(), &status)) == 0;
    };
    return look(output, STDOUT_FILENO, to) && S_ISREG(to.st_mode) &&
           look(input, STDIN_FILENO, from) && from.st_dev == to.st_dev && from.st_ino == to.st_ino;
}

struct OutputFile::System {
    Descriptor file;
};

OutputFile::OutputFile() : name_(stdout_name), system_(std::make_unique<System>()) {
    system_->file = Descriptor(::dup(STDOUT_FILENO));
    if (!system_->file) throw_system_error(name_, "cannot write");
}

OutputFile::OutputFile(const std::string& path) : name_(path), system_(std::make_unique<System>()) {
    system_->file = create_file(path);
}

OutputFile::~OutputFile() = default;

Watch OutputFile::reader_gone() const {
    return watch_for_lost_reader(system_->file);
}

void OutputFile::overwrite_start(std::string_view bytes) {
    flush();
    if (name_ == stdout_name || ::lseek(system_->file.get(), 0, SEEK_SET) != 0) return;
    deliver(bytes);
    ::lseek(system_->file.get(), 0, SEEK_END);
}

void OutputFile::deliver(std::string_view block) {
    while (!block.empty()) {
        const ssize_t size = ::write(system_->file.get(), block.data(), block.size());
        if (size >= 0) {
            block.remove_prefix(size);
            continue;
        }
        // Only the reader of stdout may lose interest; a named file was meant to be complete.
        if (errno == EPIPE && name_ == stdout_name) throw OutputClosed{};
        if (errno != EINTR && errno != EAGAIN) {
            throw WriteError(fmt::format("{}: cannot write: {}", name_, std::strerror(errno)));
        }
        await(system_->file, POLLOUT);
    }
}

}  // namespace canfdcom
