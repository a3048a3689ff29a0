#pragma once

#include "base/output.hpp"
#include "signals/database.hpp"

namespace canfdcom {

struct SignalValue {
    const Signal* signal = nullptr;
    Raw raw = 0;

    std::string_view label() const { return signal->labels.empty() ? "" : signal->label_of(raw); }
};

/// What a frame means: its message, if the database has it, and the values that are shown.
struct Decoded {
    const DbcMessage* message = nullptr;
    std::vector<SignalValue> values;  // in the order of the file

    /// Keeps its memory from one frame to the next.
    void read(const DbcMessage* found, ByteView data) {
        message = found;
        values.clear();
        if (!message) return;
        for (const Signal& signal : message->signals) {
            if (!signal.is_shown) continue;
            if (const auto raw = message->read(signal, data)) values.push_back({&signal, *raw});
        }
    }
};

/// For people: `52.1 V`, or `1 (Run)`.
void append_value(std::string& text, const SignalValue& value);

/// One line: `Drive  Speed=-12.5 rpm  Mode=1 (Run)`.
void append_values(std::string& text, const Decoded& decoded);

/// The same in indented lines that fit so many columns, unless one value alone is too long.
void append_value_lines(std::string& text, const Decoded& decoded, std::size_t columns);

/// `,"message":"Drive","signals":{"Mode":1},"labels":{"Mode":"Run"}`
void write_json_fields(Output& output, const Decoded& decoded);

inline constexpr std::string_view signal_csv_header = "time,message,signal,value,unit,label\n";

/// One row for each value.
void write_csv_rows(Output& output, std::string_view time, const Decoded& decoded);

}  // namespace canfdcom
