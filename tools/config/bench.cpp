#include "bench.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "io/clock.hpp"
#include "io/terminal.hpp"

namespace canfdcom::config {

Operator::Answer Operator::ask_for(std::string_view unit, bool may_insist) {
    catch_stop_signals();
    if (!terminal_) terminal_.emplace("-");
    show_status({});
    while (true) {
        write_stderr(fmt::format("{}: connect {}, and press Enter (or type {}skip or quit): ",
                                 tool_name(), escape_controls(unit), may_insist ? "new, " : ""));
        // A terminal hands over one line for each read.
        const std::string_view line = as_text(terminal_->read_until_stop());
        if (!line.ends_with('\n')) write_stderr("\n");
        if (stop_requested()) throw Interrupted();
        const std::string word = to_lower(trim(line.substr(0, line.find_first_of("\r\n"))));
        if (line.empty() || word == "q" || word == "quit") return Answer::quit;
        if (word.empty()) return Answer::connected;
        if (word == "s" || word == "skip") return Answer::skip;
        if (may_insist && word == "new") return Answer::is_new;
    }
}

std::unique_ptr<PortLink> await_port(const std::string& port, const SerialLine& line) {
    for (std::string told; true; wait_or_stop({}, now() + Port::retry_interval)) {
        try {
            return std::make_unique<PortLink>(port, line);
        } catch (const Interrupted&) {
            throw;
        } catch (const IoError& error) {
            const std::string reason = with_advice(error.messages.front());
            if (std::exchange(told, reason) != reason)
                say(fmt::format("waiting for the port; Ctrl-C stops: {}", reason));
        }
    }
}

}  // namespace canfdcom::config
