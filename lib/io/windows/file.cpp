#include "io/file.hpp"

#include <optional>
#include <tuple>

#include "base/error.hpp"
#include "base/format.hpp"
#include "io/port_address.hpp"
#include "io/windows/background_file.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view stdout_name = "stdout";

std::optional<std::tuple<DWORD, DWORD, DWORD>> identity_of(const Handle& file) {
    BY_HANDLE_FILE_INFORMATION facts{};
    if (!is_disk_file(file.get()) || ::GetFileInformationByHandle(file.get(), &facts) == 0)
        return {};
    return std::tuple{facts.dwVolumeSerialNumber, facts.nFileIndexHigh, facts.nFileIndexLow};
}

Handle open_to_look(const std::string& path, StandardStream standard) {
    if (path == "-") return duplicate(standard);
    // Opening a pipe or a port would use it up, or restart a device.
    if (path.starts_with(R"(\\.\)") || path.starts_with("//./") || names_port(path)) return {};
    return Handle(::CreateFileA(path.c_str(), 0, FILE_SHARE_READ | FILE_SHARE_WRITE, nullptr,
                                OPEN_EXISTING, 0, nullptr));
}

}  // namespace

struct InputFile::System {
    explicit System(const std::string& path) : input(BlockingFile::open(path)) {}

    BackgroundFile input;
};

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "stdin" : path),
      system_(std::make_unique<System>(path)),
      block_(Output::block_size) {
    const BlockingFile& file = system_->input.file();
    LARGE_INTEGER size{};
    if (file.is_on_disk() && ::GetFileSizeEx(file.get(), &size) != 0) size_ = size.QuadPart;
}

InputFile::InputFile(InputFile&&) noexcept = default;
InputFile::~InputFile() = default;

Watch InputFile::watch() const {
    BackgroundFile& input = system_->input;
    if (!size_ && !input.has_job()) {
        constexpr DWORD time_to_find_what_is_there = 10;
        input.start_reading(block_.size());
        input.wait(time_to_find_what_is_there);
    }
    return {&input, true};
}

ByteView InputFile::read() {
    BackgroundFile& input = system_->input;
    const FileResult result = input.has_job() ? input.finish(block_) : input.file().read(block_);
    if (result.error != 0) throw_system_error(name_, "cannot read", result.error);
    return {block_.data(), result.size};
}

bool file_exists(const std::string& path) {
    if (::GetFileAttributesA(path.c_str()) != INVALID_FILE_ATTRIBUTES) return true;
    const DWORD error = ::GetLastError();
    return error != ERROR_FILE_NOT_FOUND && error != ERROR_PATH_NOT_FOUND &&
           error != ERROR_INVALID_NAME && error != ERROR_FILENAME_EXCED_RANGE;
}

std::optional<std::uint64_t> file_size(const std::string& path) {
    WIN32_FILE_ATTRIBUTE_DATA facts{};
    if (::GetFileAttributesExA(path.c_str(), GetFileExInfoStandard, &facts) == 0)
        return std::nullopt;
    return std::uint64_t{facts.nFileSizeHigh} << 32 | facts.nFileSizeLow;
}

bool is_same_file(const std::string& input, const std::string& output) {
    const auto to = identity_of(open_to_look(output, StandardStream::out));
    return to && to == identity_of(open_to_look(input, StandardStream::in));
}

struct OutputFile::System {
    explicit System(BlockingFile opened) : file(std::move(opened)) {}

    BlockingFile file;
    LostReader lost_reader{file.get()};
};

OutputFile::OutputFile()
    : name_(stdout_name),
      system_(std::make_unique<System>(BlockingFile(duplicate(StandardStream::out)))) {}

OutputFile::OutputFile(const std::string& path)
    : name_(path), system_(std::make_unique<System>(BlockingFile::create(path))) {}

OutputFile::~OutputFile() = default;

Watch OutputFile::reader_gone() const {
    return system_->lost_reader.watch();
}

void OutputFile::overwrite_start(std::string_view bytes) {
    flush();
    const auto seek = [&](DWORD origin) {
        return SetFilePointerEx(system_->file.get(), {}, nullptr, origin) != 0;
    };
    if (name_ == stdout_name || !system_->file.is_on_disk() || !seek(FILE_BEGIN)) return;
    deliver(bytes);
    seek(FILE_END);
}

void OutputFile::deliver(std::string_view block) {
    const DWORD error = system_->file.write(as_bytes(block)).error;
    if (error == 0) return;
    // Only the reader of stdout may lose interest; a named file was meant to be complete.
    if (means_lost_reader(error) && name_ == stdout_name) throw OutputClosed{};
    throw WriteError(fmt::format("{}: cannot write: {}", name_, describe_error(error)));
}

}  // namespace canfdcom
