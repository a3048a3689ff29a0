#pragma once

#include "codec/layout/layout.hpp"
#include "settings/settings.hpp"

namespace canfdcom::layout {

/// Reads a layout file. Each fault becomes a problem with its line, and then there is no layout.
std::optional<Layout> read_layout(const std::string& name, ByteView content, Problems& problems);

/// Whether the content is TOML with the key `record` or `lines`, and so is meant as a layout.
bool is_layout_file(ByteView content);

/// Makes the layout file that the settings name, if any, their mode. The key of a profile is
/// relative to that profile.
void load_layout(Settings& settings, const std::string& profile_path, Problems& faults);

}  // namespace canfdcom::layout
