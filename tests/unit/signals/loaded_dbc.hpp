#pragma once

#include <doctest/doctest.h>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "signals/dbc/reader.hpp"
#include "signals/decoded.hpp"

namespace canfdcom {

/// A database from text, with its results as text.
struct LoadedDbc {
    explicit LoadedDbc(std::string_view text) {
        for (const auto& [line, remark] : read_dbc(as_bytes(text), database).kept)
            remarks += fmt::format("{}: {}\n", line, remark);
    }

    /// `123#11` gives `Drive Speed=1.7 rpm Mode=1 (Run)`.
    std::string decode(std::string_view frame) const {
        const std::size_t digits = frame.find('#');
        Decoded decoded;
        decoded.read(database.find(parse_hex_number(frame.substr(0, digits)).value(), digits == 8),
                     parse_hex_bytes(frame.substr(digits + 1)).value());
        std::string text = decoded.message ? decoded.message->name : "-";
        for (const SignalValue& value : decoded.values)
            append_value(text += " " + value.signal->name + "=", value);
        return text;
    }

    Database database;
    std::string remarks;
};

}  // namespace canfdcom
