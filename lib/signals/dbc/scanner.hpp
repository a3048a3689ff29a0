#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "signals/decimal.hpp"

namespace canfdcom {

/// Whether the text can be the name of a message or a signal.
bool is_dbc_name(std::string_view text);

/// Takes the tokens of a DBC file, one statement at a time. Many files lack semicolons, so a
/// statement also ends before a line that starts with a letter. After the first token that is not
/// what was asked for, the rest of the statement gives nothing, and problem() says why.
class DbcScanner {
public:
    /// `text` must end with LF.
    explicit DbcScanner(std::string_view text) : text_(text) {}

    /// Moves to the start of the next statement. False at the end of the file.
    bool next_statement();

    /// Moves past what is left of this statement.
    void skip_statement();
    void skip_line();

    /// Moves past this line and all that hold only names, as those after NS_ and BU_ do.
    void skip_name_lines();

    /// Moves past the names of nodes that end a BO_ or an SG_.
    void skip_nodes();

    std::uint64_t line() const { return line_; }
    std::string_view rest_of_line() const;

    /// The next character, or `;` at the end of the statement.
    char peek();
    bool accept(char mark);
    void expect(char mark);

    // `what` names the token for problem().
    std::string_view name(std::string_view what);
    std::uint64_t integer(std::string_view what);
    Decimal number(std::string_view what);
    std::string_view quoted(std::string_view what);

    void fail(std::string_view what);
    bool ok() const { return problem_.empty(); }
    const std::string& problem() const { return problem_; }

private:
    std::string_view take_while(bool (*fits)(char));
    void move_to(std::size_t at);
    bool is_escaped(std::size_t quote) const { return quote > 0 && text_[quote - 1] == '\\'; }
    bool skip_quoted();

    std::string_view text_;
    std::size_t at_ = 0;
    std::uint64_t line_ = 1;
    std::string problem_;
};

}  // namespace canfdcom
