#pragma once

#include "cli/command_line.hpp"
#include "logs/frame_writer.hpp"

namespace canfdcom {

/// --to, --iface, --keep-bus and --mark-direction, for frames that go to stdout.
void declare_writer_options(Command& command, WriterOptions& options, bool has_summary = false);

/// Throws UsageError if the format is binary and stdout is a terminal.
void check_writer_options(const WriterOptions& options);

}  // namespace canfdcom
