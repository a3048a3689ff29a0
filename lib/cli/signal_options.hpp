#pragma once

#include "cli/command_line.hpp"
#include "logs/frame_writer.hpp"
#include "signals/named_frame.hpp"

namespace canfdcom {

/// --dbc and --signal, and the database that they give.
class SignalOptions {
public:
    void declare_dbc(Command& command);
    void declare(Command& command);

    /// Reads the files, and warns of what they hold that cannot be used. Null if none was given.
    const Database* load();

    /// The same, for a tool that writes frames. Throws UsageError if its format needs a database.
    void load_for(WriterOptions& writer);

private:
    std::vector<std::string> paths_;
    std::vector<std::string> shown_;
    Database database_;
};

/// Warns of each value that was rounded. Messages start with `place`. Throws UsageError.
Frame frame_by_name(std::string_view text, const Database* database, std::string_view place);

}  // namespace canfdcom
