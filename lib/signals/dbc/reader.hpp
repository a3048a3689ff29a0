#pragma once

#include "signals/database.hpp"

namespace canfdcom {

inline constexpr std::size_t largest_dbc_file = std::size_t{64} << 20;
inline constexpr std::size_t most_signals_in_message = 4096;
inline constexpr std::size_t deepest_multiplexing = 16;

/// What was left out of a file, or had to be guessed.
struct DbcRemarks {
    static constexpr std::size_t most_kept = 20;

    struct Remark {
        std::uint64_t line = 0;
        std::string text;
    };

    std::vector<Remark> kept;
    std::uint64_t more = 0;

    void add(std::uint64_t line, std::string text) {
        if (kept.size() == most_kept) {
            ++more;
        } else {
            kept.push_back({line, std::move(text)});
        }
    }
};

/// Adds all that is usable in a DBC file to the database. Throws UsageError if it is no DBC file.
DbcRemarks read_dbc(ByteView content, Database& database);

}  // namespace canfdcom
