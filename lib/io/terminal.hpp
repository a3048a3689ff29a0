#pragma once

#include <string_view>

namespace canfdcom {

enum class StandardStream { in, out, error };

bool is_terminal(StandardStream stream);

/// Whether colour and progress bars belong there: on a capable terminal, without NO_COLOR.
bool wants_decoration(StandardStream stream);

/// Unbuffered. A failure is ignored, as there is nowhere left to report it.
void write_stderr(std::string_view text);

/// Makes a closed pipe or a file size limit fail the write instead of killing the process, and
/// keeps files that we open from taking the number of a closed standard stream.
void prepare_standard_streams();

}  // namespace canfdcom
