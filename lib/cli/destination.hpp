#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/output.hpp"
#include "cli/command_line.hpp"

namespace canfdcom {

/// -o and --output. The path stays empty for stdout.
void declare_output(Command& command, std::string& path);

/// Stdout, or the file of --output. The file is not touched before there is something to write, so
/// a run that ends in an error of usage leaves it as it was.
class Destination {
public:
    /// Throws UsageError if the file is one of `inputs`. No inputs stand for stdin.
    Destination(const std::string& path, const std::vector<std::string>& inputs);

    bool is_file() const { return file_ != nullptr; }
    Output& output() { return *output_; }

    /// Flushes, and makes the file even if nothing was written.
    void finish();

private:
    class LateFile;

    std::unique_ptr<Output> output_;
    LateFile* file_ = nullptr;
};

}  // namespace canfdcom
