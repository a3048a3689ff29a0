#pragma once

// The same frames in every kind of file that we read, and what decode makes of such a file.

#include "analysis/analysis.hpp"
#include "logs/frame_writer.hpp"
#include "logs/log_sink.hpp"
#include "traffic.hpp"

namespace canfdcom::test {

struct Specimen {
    std::string name;
    std::string text;
    Frames frames;
    AnalysisOptions options{};
    bool is_can_log = false;
    bool states_lengths = true;
};

/// `count` frames of a few IDs, which have all appeared after the first three.
std::vector<Specimen> make_specimens(std::size_t count);

struct Reading {
    Frames frames;
    std::vector<Passage> passages;
    std::vector<std::string> faults;  // a refusal of the whole input too
    std::vector<std::string> notes;
};

/// As canfdcom-decode reads it.
Reading analyse(std::string_view text, const AnalysisOptions& options);

/// As canfdcom-encode and the bridge read it, if it comes in two blocks.
Reading read_can_log(std::string_view text, std::size_t first_block = std::string_view::npos);

std::string write_log(const WriterOptions& options, const Frames& frames,
                      const std::vector<Passage>& passages);

}  // namespace canfdcom::test
