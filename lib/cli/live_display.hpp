#pragma once

#include <string>
#include <vector>

#include "analysis/live/live_view.hpp"

namespace canfdcom {

/// A tool's `--to live`. While it exists, the tool's latest message appears in the view. Messages
/// for the same terminal are printed after the view has closed.
class LiveDisplay {
public:
    /// Throws UsageError unless stdout is a terminal. `takes_keys` is false if the tool itself
    /// reads them.
    explicit LiveDisplay(bool takes_keys);
    LiveDisplay(const LiveDisplay&) = delete;
    LiveDisplay& operator=(const LiveDisplay&) = delete;
    ~LiveDisplay();

    LiveView& view() { return view_; }

    /// Closes the view. Unless the user stopped the tool, its table is left on the terminal.
    void finish();

private:
    bool take_message(std::string_view message);
    void close();

    LiveView view_;
    bool holds_messages_ = is_terminal(StandardStream::error);
    std::vector<std::string> held_;
    std::uint64_t not_held_ = 0;
};

}  // namespace canfdcom
