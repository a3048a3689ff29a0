#pragma once

#include <span>
#include <string>
#include <vector>

// The scripts in completions/ know no flag or value. They ask the tool, with
// `TOOL --complete WORD...`, so what they offer is what it takes.

namespace canfdcom {

/// What a tool or a subcommand takes.
struct Syntax {
    struct Item {
        std::vector<std::string> flags;  // none for an argument
        std::string value_name;          // empty for a switch
        std::string help;
    };

    std::string name;
    std::string summary;
    std::vector<Item> options{};
    std::vector<Item> arguments{};
    bool last_argument_repeats = false;
    std::vector<Syntax> subcommands{};
};

/// Completes the last of `words`, which follow the tool's name. The first line of the answer is
/// `files` if the shell should offer file names, and else `words`. Each other line is a whole word,
/// with any description after a tab. A word that ends in `:` or `/` is to be continued.
std::string complete(const Syntax& tool, std::span<const std::string> words);

}  // namespace canfdcom
