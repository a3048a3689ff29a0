#include "io/file.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "io/clock.hpp"

namespace canfdcom {

bool InputFile::ready(Duration timeout) const {
    if (size_) return true;
    Watch input = watch();
    wait_for({&input, 1}, now() + timeout);
    return input.fired();
}

ByteView InputFile::read_until_stop() {
    Watch input = watch();
    while (!size_ && !input.fired() && !stop_requested()) wait_for({&input, 1}, {});
    return stop_requested() ? ByteView{} : read();
}

std::string path_beside(const std::string& beside, const std::string& path) {
    const bool is_absolute = path.find_first_of("/\\") == 0 || path.find(':') == 1;
    const std::size_t slash = beside.find_last_of("/\\");
    return is_absolute || slash == std::string::npos ? path : beside.substr(0, slash + 1) + path;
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

void print(std::string_view text) {
    OutputFile output;
    output.write(text);
    output.flush();
}

}  // namespace canfdcom
