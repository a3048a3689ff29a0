#pragma once

#include <memory>
#include <string>

#include "base/output.hpp"
#include "cli/command_line.hpp"

namespace canfdcom {

/// -o and --output. The path stays empty for stdout.
void declare_output(Command& command, std::string& path);

/// Stdout, or the file of --output. The file is not touched before there is something to write, so
/// a run that ends in an error of usage leaves it as it was.
class Destination {
public:
    explicit Destination(const std::string& path);

    bool is_file() const { return file_ != nullptr; }
    Output& output() { return *output_; }

    /// For a run with faults: whether nothing was written and the file exists. If so, it says so.
    bool keeps_old_file();

    /// See OutputFile::overwrite_start().
    void overwrite_start(std::string_view bytes);

    /// Flushes, and makes the file even if nothing was written.
    void finish();

private:
    class LateFile;

    std::string path_;
    std::unique_ptr<Output> output_;
    LateFile* file_ = nullptr;
};

}  // namespace canfdcom
