#include "base/error.hpp"
#include "cli/inputs.hpp"
#include "cli/messages.hpp"
#include "cli/progress_bar.hpp"
#include "decode/printer.hpp"
#include "io/clock.hpp"
#include "io/terminal.hpp"

namespace canfdcom::decode {
namespace {

void read_regular(InputFile& file, Analysis& analysis) {
    // Frames on the same terminal show the progress well enough, and would tear the bar.
    ProgressBar bar(is_terminal(StandardStream::out) ? 0 : file.size().value_or(0), 500ms);
    std::uint64_t done = 0;
    for (ByteView block = file.read(); !block.empty(); block = file.read()) {
        analysis.feed(block);
        bar.update(done += block.size());
    }
}

/// What is held for the sake of later bytes comes out when they fail to come.
void read_live(InputFile& file, Analysis& analysis, Printer& printer) {
    constexpr Duration short_rest = 20ms;
    constexpr Duration longest_hold = 250ms;
    ByteView block = file.read();
    for (Instant last_hurry = now(); !block.empty(); block = file.read()) {
        analysis.feed(block);
        if (file.ready()) continue;
        if (now() - last_hurry > longest_hold) {
            analysis.hurry();
            last_hurry = now();
        }
        printer.flush();
        if (file.ready(short_rest)) continue;
        analysis.rest(Pause::gap);
        printer.flush();
        if (file.ready(silence_time - short_rest)) continue;
        analysis.rest(Pause::silence);
        printer.flush();
    }
}

ExitStatus run(const Options& options) {
    const Settings settings = options.settings.resolve();
    const AnalysisOptions analysis_options = resolve(options, settings);
    Printer printer(options, settings, analysis_options.conversion);
    std::size_t refused = 0;
    const bool all_read = for_each_input(options.inputs, [&](const std::string& path) {
        InputFile file(path);
        Analysis analysis(analysis_options, printer);
        printer.start_capture(file.name(), analysis);
        try {
            if (file.size()) {
                read_regular(file, analysis);
            } else {
                read_live(file, analysis, printer);
            }
            analysis.finish();
        } catch (const UsageError& error) {
            printer.flush();
            say(file.name() + ": " + error.what());
            ++refused;
        }
    });
    const bool all_decoded = printer.finish();
    if (!all_read) return ExitStatus::failed;
    if (refused > 0 && refused >= options.inputs.size()) return ExitStatus::bad_usage;
    return all_decoded && refused == 0 ? ExitStatus::done : ExitStatus::incomplete;
}

}  // namespace
}  // namespace canfdcom::decode

int main(int argc, char** argv) {
    using namespace canfdcom;
    decode::Options options;
    return run_tool({"canfdcom-decode", "Turn a serial capture of a CAN converter into CAN frames.",
                     [&](Command& command) { decode::declare(command, options); },
                     [&] { return decode::run(options); }},
                    argc, argv);
}
