#pragma once

#include "analysis/analysis.hpp"
#include "analysis/history/time_selection.hpp"
#include "cli/settings_options.hpp"
#include "cli/signal_options.hpp"
#include "logs/frame_writer.hpp"

namespace canfdcom::decode {

struct Options {
    std::vector<std::string> inputs;
    std::string output;
    AnalysisOptions analysis;
    WriterOptions writer;
    SettingsOptions settings;
    SignalOptions signals;
    SelectionOptions selection;
    std::string good_log;
    bool explain = false;
    bool stats = false;
    bool learn = false;
    std::vector<std::string> known;
};

void declare(Command& command, Options& options);

/// Puts the settings into the options of the analysis; throws UsageError if any of them clash.
AnalysisOptions resolve(const Options& options, const Settings& settings);

}  // namespace canfdcom::decode
