#include "cli/signal_options.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "io/file.hpp"
#include "signals/dbc/reader.hpp"

namespace canfdcom {
namespace {

void read_into(Database& database, const std::string& path) {
    const Bytes content = read_file(path, largest_dbc_file);
    try {
        const DbcRemarks remarks = read_dbc(content, database);
        for (const auto& [line, text] : remarks.kept)
            warn(fmt::format("{}:{}: {}", path, line, text));
        if (remarks.more > 0)
            warn(fmt::format("{}: and {}", path, count_of(remarks.more, "more warning")));
    } catch (const UsageError& error) {
        throw UsageError(error.messages.front().at(path));
    }
}

}  // namespace

void SignalOptions::declare_dbc(Command& command) {
    command.group("Signals");
    command.repeatable_option(
        "--dbc", "FILE", [this](const std::string& path) { paths_.push_back(path); },
        "A DBC file, which names the messages and their signals");
}

void SignalOptions::declare(Command& command) {
    declare_dbc(command);
    command.repeatable_option(
        "--signal", "NAME", [this](const std::string& name) { shown_.push_back(name); },
        "Show only this signal: SIGNAL or MESSAGE.SIGNAL");
}

const Database* SignalOptions::load() {
    if (paths_.empty() && !shown_.empty())
        throw UsageError("--signal: needs a database; give --dbc");
    if (paths_.empty()) return nullptr;
    for (const std::string& path : paths_) read_into(database_, path);
    try {
        if (!shown_.empty()) database_.show_only(shown_);
    } catch (const UsageError& error) {
        throw UsageError(error.messages.front().at("--signal"));
    }
    return &database_;
}

void SignalOptions::load_for(WriterOptions& writer) {
    writer.database = load();
    if (writer.format == FrameFormat::signals && writer.database == nullptr)
        throw UsageError("--to: signals needs a database; give --dbc");
}

Frame frame_by_name(std::string_view text, const Database* database, std::string_view place) try {
    if (database == nullptr)
        throw UsageError(fmt::format("{} is a frame by name; give --dbc", cite(text)));
    const NamedFrame named = parse_named_frame(text, *database);
    for (const std::string& rounding : named.roundings) warn(Message(rounding).at(place));
    return named.frame;
} catch (const UsageError& error) {
    throw UsageError(error.messages.front().at(place));
}

}  // namespace canfdcom
