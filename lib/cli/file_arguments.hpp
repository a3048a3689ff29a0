#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace canfdcom {

/// Whether the value that --help shows under this name, such as FILE or PROFILE, is a path.
bool is_file_value(std::string_view value_name);

/// A path on the command line.
struct FileArgument {
    std::string flag;  // or the name of the argument
    std::string path;
    bool is_written = false;
};

/// Throws UsageError if a file that is written, or stdout, is also a file that is read, or stdin.
/// So it does if two flags would write one file.
void refuse_overwriting(const std::vector<FileArgument>& files);

}  // namespace canfdcom
