#include "signals/dbc/reader.hpp"

#include <charconv>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "can/frame.hpp"
#include "signals/dbc/draft.hpp"
#include "signals/dbc/encoding.hpp"
#include "signals/dbc/scanner.hpp"

namespace canfdcom {
namespace {

constexpr std::uint64_t extended_flag = 1U << 31;

/// Vector's editor keeps the signals that are in no message here.
constexpr std::string_view no_message = "VECTOR__INDEPENDENT_SIG_MSG";

/// Statements may differ in whether they flag an ID that can only be extended.
std::uint64_t key_of(std::uint64_t id) {
    return id > max_standard_id ? id | extended_flag : id;
}

/// The other statements of the format, which say nothing about values.
bool is_other_keyword(std::string_view word) {
    const auto starts = {"VERSION", "BS_",  "CM_",     "BO_TX_", "BU_", "BA_",        "EV_",
                         "ENVVAR_", "SIG_", "SGTYPE_", "CAT_",   "NS_", "VAL_TABLE_", "FILTER"};
    return std::ranges::any_of(starts, [&](const char* start) { return word.starts_with(start); });
}

/// A unit or a label as it is kept: one line that is safe to show.
std::string clean_text(std::string_view quoted) {
    std::string text;
    for (const char c : quoted) {
        if (c == '"') text.pop_back();  // its backslash
        text += c == '\n' || c == '\t' ? ' ' : c;
    }
    if (!std::ranges::all_of(text, is_printable)) text = escape_controls(text);
    if (text.size() <= longest_signal_text) return text;
    std::size_t size = longest_signal_text - 3;
    while (utf8_length(std::string_view(text).substr(size)) == 0) --size;
    return text.substr(0, size) + "...";
}

/// `M` is a multiplexer, `m3` is selected by the value 3, and `m3M` is both. Some write `m` for
/// `M`.
bool read_multiplexing(std::string_view mark, Signal& signal) {
    signal.is_multiplexer = mark.ends_with('M') || mark == "m";
    if (signal.is_multiplexer) mark.remove_suffix(1);
    if (mark.empty()) return true;
    Raw value = 0;
    const auto read = std::from_chars(mark.data() + 1, mark.data() + mark.size(), value);
    signal.selected_by = {{value, value}};
    return mark[0] == 'm' && read.ec == std::errc{} && read.ptr == mark.data() + mark.size();
}

class DbcReader {
public:
    explicit DbcReader(std::string_view text) : in_(text) {}

    DbcDraft read() && {
        while (in_.next_statement()) read_statement();
        if (!has_keyword_) throw UsageError("this is not a DBC file: it has no line with BO_");
        if (file_.messages.empty()) file_.remarks.add(1, "the file has no messages");
        for (const Reference& reference : references_) {
            in_ = reference.place;
            line_ = in_.line();
            (this->*reference.read)();
            if (!in_.ok()) remark(fmt::format("the line is left out: {}", in_.problem()));
        }
        return std::move(file_);
    }

private:
    /// A statement about messages, which waits until all of them are known.
    struct Reference {
        void (DbcReader::*read)();
        DbcScanner place;
    };

    void read_statement() {
        line_ = in_.line();
        const DbcScanner start = in_;
        const std::string_view keyword = in_.name("a keyword");
        if (keyword == "SG_") {
            read_signal();
        } else if (keyword == "BO_") {
            read_message();
        } else if (keyword == "NS_" || keyword == "BU_") {
            in_.skip_name_lines();
        } else if (const auto read = reader_of(keyword)) {
            references_.push_back({read, in_});
            in_.skip_statement();
        } else if (is_other_keyword(keyword)) {
            in_.skip_statement();
        } else {
            in_ = start;
            return skip_unknown_line();
        }
        has_keyword_ |= keyword.ends_with('_');
    }

    static decltype(Reference::read) reader_of(std::string_view keyword) {
        if (keyword == "BA_") return &DbcReader::read_attribute;
        if (keyword == "BA_DEF_") return &DbcReader::read_definition;
        if (keyword == "BA_DEF_DEF_") return &DbcReader::read_default;
        if (keyword == "VAL_") return &DbcReader::read_labels;
        if (keyword == "SIG_VALTYPE_") return &DbcReader::read_value_type;
        if (keyword == "SG_MUL_VAL_") return &DbcReader::read_selection;
        return nullptr;
    }

    /// If the line may have been a BO_, its signals must not join the message before it.
    void skip_unknown_line() {
        const std::string_view text = in_.rest_of_line();
        const auto has = [&](std::string_view part) { return text.contains(part); };
        const bool is_comment = text.starts_with("//") || text.starts_with('#');
        if (is_comment ? has("BO_") : !has("@")) message_ = nullptr;
        if (!is_comment) remark(fmt::format("the line is left out: {} is not DBC", cite(text)));
        in_.skip_line();
    }

    /// BO_ ID NAME: LENGTH SENDER
    void read_message() {
        const std::uint64_t id = in_.integer("the ID");
        const std::string_view name = in_.name("the name");
        in_.expect(':');
        const std::uint64_t length = in_.integer("the length");
        std::string problem = in_.problem();
        in_.skip_nodes();

        message_ = &file_.messages.emplace_back();
        if (!name.empty()) by_id_[key_of(id)] = message_;
        if (problem.empty() && (id & ~extended_flag) > max_extended_id)
            problem = fmt::format("its ID, {:X} in hex, has more than 29 bits", id);
        if (problem.empty() && length > longest_j1939_message)
            problem = fmt::format("it has more than {} bytes", longest_j1939_message);
        message_->is_left_out = !problem.empty() || name == no_message;
        if (!problem.empty() && name != no_message) {
            remark(fmt::format("{} is left out, with its signals: {}",
                               name.empty() ? "a message" : name, problem));
        }
        message_->lacks_extended_flag = key_of(id) != id;
        message_->message = {.name = std::string(name),
                             .id = static_cast<std::uint32_t>(id & max_extended_id),
                             .extended = id > max_standard_id,
                             .length = static_cast<std::size_t>(length),
                             .line = line_};
    }

    /// SG_ NAME [MULTIPLEXING] : START|LENGTH@ORDER SIGN (FACTOR,OFFSET) [MIN|MAX] "UNIT" RECEIVERS
    void read_signal() {
        SignalDraft draft{.signal = {}, .line = line_};
        Signal& signal = draft.signal;
        signal.name = in_.name("the name");
        if (in_.ok() && in_.peek() != ':') {
            const DbcScanner before = in_;
            if (!read_multiplexing(in_.name("':'"), signal)) (in_ = before).fail("':'");
        }
        in_.expect(':');
        std::string problem = read_layout(signal);
        in_.skip_nodes();

        if (message_ && message_->is_left_out) return;
        const bool is_full = message_ && message_->signals.size() == most_signals_in_message;
        if (!message_) problem = "no BO_ comes before it";
        if (is_full) problem = fmt::format("a message has {} at most", most_signals_in_message);
        draft.is_left_out = !problem.empty();
        if (draft.is_left_out) {
            remark(fmt::format("{} is left out: {}", signal.name.empty() ? "a signal" : signal.name,
                               problem));
        }
        if (message_ && !is_full && !signal.name.empty())
            message_->signals.push_back(std::move(draft));
    }

    /// Returns what is wrong with it.
    std::string read_layout(Signal& signal) {
        const std::uint64_t start = in_.integer("the start bit");
        in_.expect('|');
        const std::uint64_t length = in_.integer("the length");
        in_.expect('@');
        signal.big_endian = in_.accept('0');
        if (!signal.big_endian && !in_.accept('1')) in_.fail("the byte order, 0 or 1,");
        if (in_.accept('-')) {
            signal.type = Signal::Type::signed_integer;
        } else if (!in_.accept('+')) {
            in_.fail("'+' or '-'");
        }
        in_.expect('(');
        const Decimal factor = in_.number("the factor");
        in_.expect(',');
        signal.scale = {factor, in_.number("the offset")};
        in_.expect(')');
        in_.expect('[');
        signal.minimum = in_.number("the minimum").to_double();
        in_.expect('|');
        signal.maximum = in_.number("the maximum").to_double();
        in_.expect(']');
        signal.unit = clean_text(in_.quoted("the unit"));

        if (!in_.ok()) return in_.problem();
        if (length == 0 || length > 64) return fmt::format("it has {} bits, not 1 to 64", length);
        if (start >= 8 * longest_j1939_message)
            return fmt::format("no message has a bit {}", start);
        if (signal.scale.factor() == 0) return "its factor is 0";
        if (!std::isfinite(signal.scale.factor() * 0x1p64 + signal.scale.offset()))
            return "its factor or its offset is too great";
        signal.start_bit = static_cast<unsigned>(start);
        signal.length = static_cast<unsigned>(length);
        return {};
    }

    /// The message whose ID comes next. One that was left out is not mentioned again.
    MessageDraft* take_message() {
        const std::uint64_t id = in_.integer("the ID");
        if (!in_.ok()) return nullptr;
        const auto found = by_id_.find(key_of(id));
        if (found != by_id_.end()) return found->second->is_left_out ? nullptr : found->second;
        remark(fmt::format("the line is left out: no message has the ID {}", id));
        return nullptr;
    }

    /// The signal whose message's ID and own name come next.
    SignalDraft* take_signal() {
        MessageDraft* const message = take_message();
        const std::string_view name = in_.name("the signal's name");
        if (!message || !in_.ok()) return nullptr;
        for (SignalDraft& signal : message->signals) {
            if (signal.signal.name == name) return &signal;
        }
        remark(
            fmt::format("the line is left out: {} has no signal {}", message->message.name, name));
        return nullptr;
    }

    AttributeValue take_value() {
        if (in_.peek() == '"') return {in_.quoted("the value"), std::nullopt};
        return {{}, in_.number("the value")};
    }

    /// BA_ "NAME" [BO_ ID | SG_ ID SIGNAL] VALUE;
    void read_attribute() {
        const std::string_view name = in_.quoted("the attribute's name");
        if (name == "ProtocolType") file_.protocol = take_value();
        if (name == "GenSigStartValue" || name == "SystemSignalLongSymbol") {
            SignalDraft* const signal = in_.name("SG_") == "SG_" ? take_signal() : nullptr;
            if (!signal) return;
            const AttributeValue value = take_value();
            if (name == "SystemSignalLongSymbol") {
                signal->long_name = value.text;
                return;
            }
            // A start value that cannot be read must not give way to the default.
            const Decimal unusable{.digits = "1", .exponent = 400};
            const auto number = value.number ? value.number : Decimal::parse(value.text);
            signal->start_value = in_.ok() && number ? *number : unusable;
        }
        if (name == "VFrameFormat" || name == "CANFD_BRS" || name == "SystemMessageLongSymbol") {
            MessageDraft* const message = in_.name("BO_") == "BO_" ? take_message() : nullptr;
            if (!message) return;
            const AttributeValue value = take_value();
            if (name == "SystemMessageLongSymbol") message->long_name = value.text;
            if (name == "VFrameFormat") message->frame_format = value;
            if (name == "CANFD_BRS") message->brs = value;
        }
    }

    /// BA_DEF_ [KIND] "NAME" ENUM "CHOICE","CHOICE";
    void read_definition() {
        if (in_.peek() != '"') in_.name("the kind of object");
        const std::string_view name = in_.quoted("the attribute's name");
        if (in_.name("the type") != "ENUM") return;
        std::vector<std::string_view>& choices = file_.enumerations[name] = {};
        for (; in_.ok() && in_.peek() == '"'; in_.accept(','))
            choices.push_back(in_.quoted("a choice"));
    }

    /// BA_DEF_DEF_ "NAME" VALUE;
    void read_default() {
        const std::string_view name = in_.quoted("the attribute's name");
        const AttributeValue value = take_value();
        if (in_.ok()) file_.defaults[name] = value;
    }

    /// VAL_ ID SIGNAL VALUE "LABEL" VALUE "LABEL";
    void read_labels() {
        if (!is_digit(in_.peek())) return;  // those of an environment variable
        SignalDraft* const signal = take_signal();
        if (!signal) return;
        decltype(signal->labels) labels;
        while (in_.ok() && in_.peek() != ';') {
            Decimal value = in_.number("a value");
            labels.emplace_back(std::move(value), clean_text(in_.quoted("its label")));
        }
        if (in_.ok()) signal->labels = std::move(labels);
    }

    /// SIG_VALTYPE_ ID SIGNAL : TYPE;  Files mix up 1 for float and 2 for double, so the length
    /// decides.
    void read_value_type() {
        SignalDraft* const draft = take_signal();
        in_.accept(':');
        const bool is_integer = in_.integer("the type") == 0 && in_.ok();
        if (!draft || draft->is_left_out || is_integer) return;
        Signal& signal = draft->signal;
        signal.type = Signal::Type::floating;
        if (in_.ok() && (signal.length == 32 || signal.length == 64)) return;
        draft->is_left_out = true;
        remark(fmt::format("{} is left out: {}", signal.name,
                           in_.ok() ? "a float must have 32 or 64 bits" : "its type is not known"));
    }

    /// SG_MUL_VAL_ ID SIGNAL MULTIPLEXER FIRST-LAST, FIRST-LAST;
    void read_selection() {
        SignalDraft* const draft = take_signal();
        if (!draft) return;
        const std::string_view multiplexer = in_.name("the multiplexer's name");
        std::vector<RawRange>& ranges = draft->signal.selected_by;
        if (draft->multiplexer_name != multiplexer) ranges.clear();
        draft->multiplexer_name = multiplexer;
        do {
            const Raw first = in_.integer("a range");
            in_.expect('-');
            ranges.push_back({first, in_.integer("the end of the range")});
            in_.accept(',');
        } while (in_.ok() && in_.peek() != ';');
        if (in_.ok() || draft->is_left_out) return;
        draft->is_left_out = true;
        remark(
            fmt::format("{} is left out: it is not known when it is present", draft->signal.name));
    }

    void remark(std::string text) { file_.remarks.add(line_, std::move(text)); }

    DbcScanner in_;
    std::uint64_t line_ = 0;  // where the statement began
    bool has_keyword_ = false;
    DbcDraft file_;
    MessageDraft* message_ = nullptr;  // the one that signals now belong to
    std::unordered_map<std::uint64_t, MessageDraft*> by_id_;
    std::vector<Reference> references_;
};

}  // namespace

DbcRemarks read_dbc(ByteView content, Database& database) {
    const std::string text = dbc_as_utf8(content);
    DbcDraft draft = DbcReader(text).read();
    settle(draft, database);
    std::ranges::stable_sort(draft.remarks.kept, {}, &DbcRemarks::Remark::line);
    return std::move(draft.remarks);
}

}  // namespace canfdcom
