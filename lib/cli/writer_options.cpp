#include "cli/writer_options.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "io/terminal.hpp"

namespace canfdcom {

void declare_writer_options(Command& command, WriterOptions& options, bool has_summary) {
    const auto set_interface = [&options](const std::string& name) {
        const auto fits = [](char c) { return is_printable(c) && c != ' ' && c != '#'; };
        if (name.empty() || name.size() > longest_interface_name ||
            !std::ranges::all_of(name, fits)) {
            throw UsageError(fmt::format("{} is not one word of up to {} characters", cite(name),
                                         longest_interface_name));
        }
        options.interface = name;
    };
    options.warn = warn;
    options.colour = wants_decoration(StandardStream::out);
    options.columns = terminal_size(StandardStream::out).value_or(TerminalSize{}).columns;
    command.group("Output");
    command.choice(
        "--to", options.format,
        std::span{frame_format_names}.first(frame_format_names.size() - (has_summary ? 0 : 1)),
        "The output format (default log)");
    command.option("--iface", "NAME", set_interface,
                   "The interface name in log lines (default can0)");
    command.flag("--keep-bus", options.keeps_bus,
                 "Write each frame under the name of its own bus, not --iface");
    command.flag("--mark-direction", options.mark_direction,
                 "End log and compact lines with R (received) or T (sent)");
}

void check_writer_options(const WriterOptions& options) {
    if (options.format == FrameFormat::signals && options.database == nullptr)
        throw UsageError("--to: signals is only for canfdcom-decode and canfdcom-bridge");
    const bool is_binary =
        options.format == FrameFormat::pcapng || options.format == FrameFormat::blf;
    if (is_binary && is_terminal(StandardStream::out)) {
        throw UsageError(fmt::format("--to: {} is binary; redirect it to a file or a pipe",
                                     frame_format_names[static_cast<std::size_t>(options.format)]));
    }
}

}  // namespace canfdcom
