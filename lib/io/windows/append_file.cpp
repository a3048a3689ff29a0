#include "io/append_file.hpp"

#include "base/format.hpp"
#include "io/windows/blocking_file.hpp"

namespace canfdcom {

struct AppendFile::System {
    explicit System(const std::string& path) : file(BlockingFile::create(path)) {}

    /// Returns the new position.
    std::optional<std::uint64_t> go_before_end(std::size_t count) const {
        LARGE_INTEGER position{};
        position.QuadPart = -static_cast<LONGLONG>(count);
        if (!file.is_on_disk() ||
            ::SetFilePointerEx(file.get(), position, &position, FILE_END) == 0)
            return std::nullopt;
        return position.QuadPart;
    }

    BlockingFile file;
};

AppendFile::AppendFile(const std::string& path)
    : path_(path), system_(std::make_unique<System>(path)) {}

AppendFile::~AppendFile() = default;

std::optional<std::uint64_t> AppendFile::size() const {
    return system_->go_before_end(0);
}

AppendFile::Result AppendFile::append(ByteView bytes) {
    const std::uint64_t before = system_->go_before_end(0).value_or(0);
    const DWORD error = system_->file.write(bytes).error;
    if (error == 0) return {bytes.size()};
    return {static_cast<std::size_t>(std::max(size().value_or(0), before) - before),
            fmt::format("{}: cannot write: {}", path_, describe_error(error))};
}

void AppendFile::overwrite_start(ByteView bytes) {
    BlockingFile& file = system_->file;
    if (file.is_on_disk() && ::SetFilePointerEx(file.get(), {}, nullptr, FILE_BEGIN) != 0)
        file.write(bytes);
}

void AppendFile::take_back(std::size_t count) {
    if (system_->go_before_end(count)) ::SetEndOfFile(system_->file.get());
}

}  // namespace canfdcom
