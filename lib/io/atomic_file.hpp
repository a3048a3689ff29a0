#pragma once

#include <string>
#include <string_view>

namespace canfdcom {

/// Replaces a regular file, or the one that a link names, so that after a crash or a power cut it
/// is wholly the old or wholly the new. Throws IoError.
void replace_file(const std::string& path, std::string_view content);

/// Adds to the end of a regular file, which it makes if need be. The text is on disk when this
/// returns. Throws IoError.
void append_to_file(const std::string& path, std::string_view text);

}  // namespace canfdcom
