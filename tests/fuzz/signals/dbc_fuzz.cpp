// The input is a DBC file. Its own bytes are then the data of each message, and its last line is a
// frame by name.

#include "base/error.hpp"
#include "base/strings.hpp"
#include "require.hpp"
#include "signals/dbc/reader.hpp"
#include "signals/decoded.hpp"
#include "signals/named_frame.hpp"

namespace canfdcom {
namespace {

void require_safe(std::string_view text) {
    require(escape_controls(text) == text, "a text is UTF-8 without control characters");
}

void decode_and_encode(const Database& database, const DbcMessage& message, ByteView data) {
    Decoded decoded;
    decoded.read(&message, data.first(std::min(data.size(), message.length)));
    static StringOutput output;
    write_json_fields(output, decoded);
    require_safe(output.take());
    write_csv_rows(output, "", decoded);
    require(std::ranges::count(output.take(), '\n') == std::ssize(decoded.values), "a row a value");

    std::string typed = message.name + "(";
    for (const auto& [signal, raw] : decoded.values) {
        require(signal->format_value(raw).size() < longest_value, "a value fits its room");
        typed += signal->name + "=" + signal->format_value(raw) + ",";
    }
    try {
        if (&database.named(message.name) != &message) return;
        const NamedFrame made = parse_named_frame(typed + ")", database);
        require(is_valid_length(made.frame.length, made.frame.fd), "a frame has a valid length");
        for (const auto& [signal, raw] : decoded.values) {
            const auto again = message.read(*signal, made.frame.payload());
            require(again.has_value(), "a signal that was given is in the frame");
            require(!made.roundings.empty() || Decimal::parse(signal->format_value(*again)) ==
                                                   Decimal::parse(signal->format_value(raw)),
                    "a frame has the values that were given");
        }
    } catch (const UsageError& error) {
        require_safe(error.what());
    }
}

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    const ByteView input{data, size};
    try {
        Database database;
        for (const auto& [line, text] : read_dbc(input, database).kept) {
            require(line > 0 && line <= size && !text.empty(), "a remark has a line and a text");
            require_safe(text);
        }
        for (const DbcMessage& message : database.messages()) {
            require(database.find(message.id, message.extended) != nullptr, "an ID is found");
            decode_and_encode(database, message, input.subspan(size / 2));
        }
        parse_named_frame(as_text(input).substr(as_text(input).rfind('\n') + 1), database);
    } catch (const UsageError& error) {
        require_safe(error.what());
    }
    return 0;
}
