#pragma once

#include <map>

#include "signals/dbc/reader.hpp"

// A DBC file as it is written. Its statements may come in any order, so what they mean together is
// settled only at the end. The views point into the file's text.

namespace canfdcom {

struct AttributeValue {
    std::string_view text;
    std::optional<Decimal> number;
};

struct SignalDraft {
    Signal signal;
    std::uint64_t line = 0;
    std::string_view long_name{};
    std::string_view multiplexer_name{};  // from SG_MUL_VAL_
    std::vector<std::pair<Decimal, std::string>> labels{};
    std::optional<Decimal> start_value{};
    bool is_left_out = false;
};

struct MessageDraft {
    DbcMessage message;  // without its signals
    std::vector<SignalDraft> signals{};
    std::string_view long_name{};
    std::optional<AttributeValue> frame_format{};
    std::optional<AttributeValue> brs{};
    bool lacks_extended_flag = false;
    bool is_left_out = false;
};

struct DbcDraft {
    std::deque<MessageDraft> messages;
    std::map<std::string_view, std::vector<std::string_view>> enumerations;
    std::map<std::string_view, AttributeValue> defaults;
    std::optional<AttributeValue> protocol;
    DbcRemarks remarks;
};

/// Adds the draft's messages to the database, and says in its remarks what does not fit together.
void settle(DbcDraft& draft, Database& database);

}  // namespace canfdcom
