#pragma once

#include <string>

namespace canfdcom {

/// False only if nothing is there; any other trouble is left for opening it to report.
bool file_exists(const std::string& path);

/// Replaces a regular file, or the one that a link names, so that after a crash or a power cut it
/// is wholly the old or wholly the new. Throws IoError.
void replace_file(const std::string& path, std::string_view content);

}  // namespace canfdcom
