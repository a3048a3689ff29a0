#include "cli/file_arguments.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/error.hpp"
#include "base/format.hpp"
#include "io/file.hpp"

namespace canfdcom {
namespace {

/// A file that is yet to be made is known only by its name.
bool are_one_file(const std::string& one, const std::string& other) {
    using std::filesystem::path;
    return is_same_file(one, other) ||
           (path(one).lexically_normal() == path(other).lexically_normal() && !file_exists(one));
}

void refuse_as_output(const FileArgument& output, const std::vector<FileArgument>& files) {
    const auto refuse = [&](std::string_view why) {
        throw UsageError(fmt::format("{}: {} is also {}", output.flag, output.path, why));
    };
    constexpr std::string_view overwritten = "an input, and would be overwritten";
    if (is_same_file("-", output.path)) refuse(overwritten);
    for (const FileArgument& other : files) {
        if (&other == &output || other.path == "-" || !are_one_file(other.path, output.path))
            continue;
        refuse(other.is_written ? "written by " + other.flag : std::string(overwritten));
    }
}

void refuse_as_stdout(const std::string& input) {
    if (!is_same_file(input, "-")) return;
    throw UsageError(fmt::format("{} is both an input and stdout; write to another file",
                                 input == "-" ? "the file on stdin" : input));
}

}  // namespace

bool is_file_value(std::string_view value_name) {
    constexpr auto others = std::to_array<std::string_view>({"IMAGE", "CAPTURE", "LOG", "GOOD"});
    return value_name.contains("FILE") || std::ranges::contains(others, value_name);
}

void refuse_overwriting(const std::vector<FileArgument>& files) {
    refuse_as_stdout("-");
    for (const FileArgument& file : files) {
        if (!file.is_written) {
            refuse_as_stdout(file.path);
        } else if (file.path != "-") {
            refuse_as_output(file, files);
        }
    }
}

}  // namespace canfdcom
