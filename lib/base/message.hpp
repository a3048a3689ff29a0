#pragma once

#include <functional>
#include <string>

namespace canfdcom {

enum class Severity {
    info,  // all is well
    notice,
    warning,
};

/// What the user can do about a message. Only cli/advice.cpp knows which flags that takes.
struct Advice {
    std::string_view code{};
    std::string detail{};
};

struct Message {
    Message(const char* words = "", Advice cure = {})
        : Message(std::string(words), std::move(cure)) {}
    Message(std::string_view words, Advice cure = {})
        : Message(std::string(words), std::move(cure)) {}
    Message(std::string words, Advice cure = {})
        : text(std::move(words)), advice(std::move(cure)) {}

    /// With a wider place before its own, such as the file before the key.
    Message at(std::string_view where) const {
        Message placed = *this;
        placed.place = std::string(where) + (place.empty() ? "" : ": ") + place;
        return placed;
    }

    Message as(Severity level) const {
        Message rated = *this;
        rated.severity = level;
        return rated;
    }

    /// Without the advice.
    std::string to_string() const { return place.empty() ? text : place + ": " + text; }

    Severity severity = Severity::notice;
    std::string place;
    std::string text;
    Advice advice;
};

using Say = std::function<void(const Message&)>;

}  // namespace canfdcom
