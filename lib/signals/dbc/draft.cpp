#include "signals/dbc/draft.hpp"

#include <cmath>
#include <limits>
#include <set>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "can/frame.hpp"
#include "signals/dbc/scanner.hpp"

namespace canfdcom {
namespace {

/// A raw value as the file gives it, if the signal can hold it. Files write the value of a signed
/// signal with or without its sign, and Vector's editor writes all 32-bit values with one.
std::optional<Raw> raw_of(const Signal& signal, const Decimal& number) {
    if (signal.type == Signal::Type::floating) {
        const double value = number.to_double();
        if (std::abs(value) > std::numeric_limits<float>::max()) return std::nullopt;
        return signal.float_bits(value);
    }
    const auto size = number.magnitude();
    const bool may_be_negative = signal.is_signed() || signal.length == 32;
    const Raw most = !number.negative ? signal.mask() : may_be_negative ? signal.mask() / 2 + 1 : 0;
    if (!size || *size > most) return std::nullopt;
    return signal.extend(number.negative ? 0 - *size : *size);
}

void settle_labels(SignalDraft& draft) {
    std::vector<Label>& labels = draft.signal.labels;
    labels.reserve(draft.labels.size());
    // Backwards, so that the later of two labels for one value stays.
    for (auto label = draft.labels.rbegin(); label != draft.labels.rend(); ++label) {
        if (const auto raw = raw_of(draft.signal, label->first))
            labels.push_back({*raw, std::move(label->second)});
    }
    std::ranges::stable_sort(labels, {}, &Label::raw);
    labels.erase(std::ranges::unique(labels, {}, &Label::raw).begin(), labels.end());
}

class Settler {
public:
    explicit Settler(DbcDraft& file)
        : file_(file),
          is_j1939_(starts_with_any_case(word_of("ProtocolType", file.protocol), "j1939")) {
        if (const auto found = file.defaults.find("GenSigStartValue"); found != file.defaults.end())
            default_start_ = found->second.number;
    }

    DbcMessage settle(MessageDraft& draft) {
        DbcMessage& message = draft.message;
        rename(message.name, draft.long_name, message.line);
        settle_frame_type(draft);
        link_multiplexers(draft);
        rename_signals(draft);
        drop_unselectable(draft);

        std::vector<std::size_t> new_index;
        for (SignalDraft& signal : draft.signals) {
            new_index.push_back(message.signals.size());
            if (signal.is_left_out) continue;
            settle_labels(signal);
            settle_start_value(signal, message.j1939);
            if (signal.signal.bytes_needed() > message.length && !message.j1939) {
                file_.remarks.add(signal.line,
                                  fmt::format("{} passes the end of {}, which has {}; only a "
                                              "longer frame gives it a value",
                                              signal.signal.name, message.name,
                                              count_of(message.length, "byte")));
            }
            message.signals.push_back(std::move(signal.signal));
        }
        for (Signal& signal : message.signals) {
            if (signal.multiplexer) signal.multiplexer = new_index[*signal.multiplexer];
        }
        return std::move(message);
    }

private:
    /// An attribute's value, or else its default, with the number of a choice turned into its name.
    std::string word_of(std::string_view attribute, std::optional<AttributeValue> value) const {
        if (const auto found = file_.defaults.find(attribute); !value) {
            if (found == file_.defaults.end()) return {};
            value = found->second;
        }
        if (!value->number) return std::string(value->text);
        const std::uint64_t index = value->number->magnitude().value_or(0);
        const auto choices = file_.enumerations.find(attribute);
        if (choices == file_.enumerations.end() || index >= choices->second.size())
            return std::to_string(index);
        return std::string(choices->second[static_cast<std::size_t>(index)]);
    }

    /// Some files define VFrameFormat as a number, and mean Vector's list of choices.
    void settle_frame_type(MessageDraft& draft) const {
        DbcMessage& message = draft.message;
        const std::string format = word_of("VFrameFormat", draft.frame_format);
        message.j1939 = message.extended && (is_j1939_ || format == "J1939PG" || format == "3");
        message.fd = format.ends_with("_FD") || format == "14" || format == "15" ||
                     (message.length > max_classic_length && !message.j1939);
        message.brs = message.fd && word_of("CANFD_BRS", draft.brs) == "1";
    }

    void rename(std::string& name, std::string_view long_name, std::uint64_t line) {
        if (is_dbc_name(long_name)) {
            name = long_name;
        } else if (!long_name.empty()) {
            file_.remarks.add(line, fmt::format("{} keeps its short name: {} is not a name", name,
                                                cite(long_name)));
        }
    }

    void rename_signals(MessageDraft& draft) {
        for (SignalDraft& signal : draft.signals)
            rename(signal.signal.name, signal.long_name, signal.line);
        std::set<std::string_view> names;
        for (SignalDraft& signal : draft.signals) {
            if (!signal.is_left_out && !names.insert(signal.signal.name).second)
                leave_out(signal, "its message already has a signal of that name");
        }
    }

    void leave_out(SignalDraft& signal, std::string_view why) {
        signal.is_left_out = true;
        file_.remarks.add(signal.line, fmt::format("{} is left out: {}", signal.signal.name, why));
    }

    /// Without SG_MUL_VAL_, a signal belongs to the one multiplexer that is always present.
    void link_multiplexers(MessageDraft& draft) {
        std::vector<SignalDraft>& signals = draft.signals;
        std::vector<std::size_t> roots;
        for (std::size_t i = 0; i < signals.size(); ++i) {
            const Signal& signal = signals[i].signal;
            if (signal.is_multiplexer && signal.selected_by.empty()) roots.push_back(i);
        }
        for (SignalDraft& signal : signals) {
            if (signal.is_left_out || signal.signal.selected_by.empty()) continue;
            const auto named = std::ranges::find_if(signals, [&](const SignalDraft& other) {
                return other.signal.name == signal.multiplexer_name;
            });
            if (named != signals.end()) {
                signal.signal.multiplexer = named - signals.begin();
                named->signal.is_multiplexer = true;
            } else if (signal.multiplexer_name.empty() && roots.size() == 1) {
                signal.signal.multiplexer = roots[0];
            } else {
                leave_out(signal, signal.multiplexer_name.empty() && roots.size() > 1
                                      ? "no SG_MUL_VAL_ says which multiplexer selects it"
                                      : "its multiplexer is missing");
            }
        }
    }

    void drop_unselectable(MessageDraft& draft) {
        for (SignalDraft& signal : draft.signals) {
            const SignalDraft* above = &signal;
            for (std::size_t depth = 0; !signal.is_left_out && above->signal.multiplexer; ++depth) {
                above = &draft.signals[*above->signal.multiplexer];
                if (above->is_left_out) {
                    leave_out(signal, "its multiplexer is left out");
                } else if (depth == deepest_multiplexing) {
                    leave_out(signal, "its multiplexers form a loop, or too long a chain");
                }
            }
        }
    }

    /// Nearly every file has the default 0. With an offset that is the end of the scale, such as
    /// full speed in reverse, and nobody chose it.
    void settle_start_value(SignalDraft& draft, bool is_j1939) const {
        Signal& signal = draft.signal;
        if (draft.start_value) {
            // Outside the range, only a label or J1939's "not available" gives a value a meaning.
            const auto raw = raw_of(signal, *draft.start_value);
            if (raw && (signal.is_in_range(*raw) || !signal.label_of(*raw).empty() ||
                        (is_j1939 && *raw == signal.mask())))
                signal.start_value = raw;
        } else if (default_start_) {
            const auto raw = raw_of(signal, *default_start_);
            if (raw && signal.is_in_range(*raw) && (*raw != 0 || signal.scale.offset() == 0))
                signal.start_value = raw;
        }
    }

    DbcDraft& file_;
    bool is_j1939_;
    std::optional<Decimal> default_start_;
};

}  // namespace

void settle(DbcDraft& draft, Database& database) {
    Settler settler(draft);
    std::vector<std::uint64_t> unflagged_lines;
    for (MessageDraft& message : draft.messages) {
        if (message.is_left_out) continue;
        if (message.lacks_extended_flag) unflagged_lines.push_back(message.message.line);
        const DbcMessage* const earlier = database.add(settler.settle(message));
        message.signals = {};
        if (!earlier) continue;
        const DbcMessage& added = database.messages().back();
        draft.remarks.add(
            added.line,
            fmt::format("{} replaces the earlier {}, which also has the ID {}", added.name,
                        earlier->name, format_id(added.id, added.extended)));
    }
    if (unflagged_lines.empty()) return;
    draft.remarks.add(unflagged_lines[0],
                      fmt::format("an ID above 7FF without bit 31 is taken as extended ({})",
                                  count_of(unflagged_lines.size(), "message")));
}

}  // namespace canfdcom
