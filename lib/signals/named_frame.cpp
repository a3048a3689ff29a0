#include "signals/named_frame.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "signals/dbc/scanner.hpp"
#include "signals/typed_value.hpp"

namespace canfdcom {
namespace {

/// Removes `NAME=VALUE,` from the start of `rest`. A value in quotes may have commas.
std::pair<std::string_view, std::string_view> take_assignment(std::string_view& rest) {
    const std::size_t equals = rest.find_first_of("=,");
    if (equals == rest.npos || rest[equals] == ',') {
        throw UsageError(fmt::format("{} is not SIGNAL=VALUE", cite(trim(rest.substr(0, equals)))));
    }
    const std::string_view name = trim(rest.substr(0, equals));
    rest = trim_left(rest.substr(equals + 1));
    const bool is_quoted = rest.starts_with('"') || rest.starts_with('\'');
    const std::size_t comma = rest.find(',', is_quoted ? rest.find(rest[0], 1) : 0);
    const std::string_view value = trim(rest.substr(0, comma));
    rest = comma == rest.npos ? std::string_view{} : rest.substr(comma + 1);
    return {name, value};
}

Frame empty_frame(const DbcMessage& message) {
    if (message.length > max_length(message.fd)) {
        throw UsageError(
            fmt::format("it has {} bytes, which is more than one frame carries", message.length));
    }
    Frame frame{
        .id = message.id, .extended = message.extended, .fd = message.fd, .brs = message.brs};
    frame.length = *std::ranges::lower_bound(length_of_dlc, message.length);
    // In J1939, a zero would be a command, and all ones mean that there is no value.
    frame.data.fill(message.j1939 ? 0xFF : 0);
    return frame;
}

class FrameBuilder {
public:
    explicit FrameBuilder(const DbcMessage& message)
        : message_(message), result_{empty_frame(message), {}}, given_(message.signals.size()) {}

    void give(std::string_view name, std::string_view text) {
        const std::size_t index = index_of(name);
        const Signal& signal = message_.signals[index];
        if (given_[index]) throw UsageError(fmt::format("{} is given twice", name));
        if (signal.bytes_needed() > message_.length)
            throw UsageError(fmt::format("{} passes the end of the message", name));
        const TypedValue value = parse_typed_value(signal, text);
        given_[index] = value.raw;
        if (!value.is_rounded) return;
        result_.roundings.push_back(
            fmt::format("{}: {}={} becomes {}, the nearest value it can have", message_.name, name,
                        text, signal.format_value(value.raw)));
    }

    NamedFrame finish() && {
        std::vector<std::size_t> present;
        std::vector<std::string> missing;
        choose_signals(std::nullopt, present, missing);
        for (std::size_t i = 0; i < given_.size() && missing.empty(); ++i) {
            if (given_[i] && !std::ranges::contains(present, i)) refuse_absent(i);
        }
        // Where signals overlap, what was given decides.
        for (const std::size_t i : present) {
            if (given_[i]) place(message_.signals[i], *given_[i]);
        }
        for (const std::size_t i : present) {
            const Signal& signal = message_.signals[i];
            if (given_[i]) continue;
            if (is_placed(signal) && !signal.is_multiplexer) continue;
            if (signal.start_value) {
                place(signal, *signal.start_value);
            } else {
                missing.push_back(signal.name);
            }
        }
        if (missing.empty()) return std::move(result_);
        throw UsageError(fmt::format("give {}, for which the database has no valid start value",
                                     list_of(missing, "and")));
    }

private:
    std::size_t index_of(std::string_view name) const {
        std::vector<std::string_view> names;
        for (const Signal& signal : message_.signals) names.emplace_back(signal.name);
        const auto found = std::ranges::find(names, name);
        if (found != names.end()) return found - names.begin();
        throw UsageError(
            fmt::format("it has no signal {}{}", cite(name), suggest_name(name, names)));
    }

    std::optional<Raw> value_of(std::size_t index) const {
        return given_[index] ? given_[index] : message_.signals[index].start_value;
    }

    /// Adds the signals that this multiplexer selects, or those that need none.
    void choose_signals(std::optional<std::size_t> multiplexer, std::vector<std::size_t>& present,
                        std::vector<std::string>& missing) const {
        const Raw selection =
            multiplexer ? *value_of(*multiplexer) & message_.signals[*multiplexer].mask() : 0;
        for (std::size_t i = 0; i < message_.signals.size(); ++i) {
            const Signal& signal = message_.signals[i];
            if (signal.multiplexer != multiplexer || signal.bytes_needed() > message_.length)
                continue;
            if (multiplexer && !signal.is_selected_by(selection)) continue;
            if (signal.is_multiplexer && !value_of(i)) {
                missing.push_back(signal.name);
                continue;
            }
            present.push_back(i);
            if (signal.is_multiplexer) choose_signals(i, present, missing);
        }
    }

    /// Names the highest multiplexer that has the wrong value for this signal.
    [[noreturn]] void refuse_absent(std::size_t index) const {
        std::string needed;
        for (const Signal* below = &message_.signals[index]; below->multiplexer;) {
            const Signal& above = message_.signals[*below->multiplexer];
            const auto value = value_of(*below->multiplexer);
            if (!value || !below->is_selected_by(*value & above.mask())) {
                needed = fmt::format(", such as {}={}", above.name,
                                     above.format_value(above.extend(below->selected_by[0].first)));
            }
            below = &above;
        }
        throw UsageError(fmt::format("{} is present only with another value of its multiplexer{}",
                                     message_.signals[index].name, needed));
    }

    bool is_placed(const Signal& signal) const {
        return (signal.read(placed_bits_) & signal.mask()) == signal.mask();
    }

    void place(const Signal& signal, Raw raw) {
        Frame& frame = result_.frame;
        signal.write(frame.data, raw);
        signal.write(placed_bits_, signal.mask());
        for (const auto& [other, its_raw] : placed_) {
            if (other->read(frame.data) == its_raw) continue;
            throw UsageError(fmt::format("{}={} and {}={} overlap, and need different bits",
                                         other->name, other->format_value(its_raw), signal.name,
                                         signal.format_value(raw)));
        }
        placed_.emplace_back(&signal, raw);
    }

    const DbcMessage& message_;
    NamedFrame result_;
    std::vector<std::optional<Raw>> given_;  // for each signal
    std::vector<std::pair<const Signal*, Raw>> placed_;
    std::array<Byte, max_fd_length> placed_bits_{};
};

}  // namespace

bool is_named_frame(std::string_view text) {
    const std::size_t open = text.find('(');
    if (open == text.npos) return false;
    const std::string_view name = trim(text.substr(0, open));
    return is_dbc_name(name) && !name.contains('#');
}

NamedFrame parse_named_frame(std::string_view text, const Database& database) {
    text = trim(text);
    const std::size_t open = text.find('(');
    if (open == text.npos || !text.ends_with(')'))
        throw UsageError(fmt::format("{} is not MESSAGE(SIGNAL=VALUE,...)", cite(text)));
    const DbcMessage& message = database.named(trim(text.substr(0, open)));
    try {
        FrameBuilder builder(message);
        for (auto rest = text.substr(open + 1, text.size() - open - 2); !trim(rest).empty();) {
            const auto [name, value] = take_assignment(rest);
            builder.give(name, value);
        }
        return std::move(builder).finish();
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", message.name, error.what()));
    }
}

}  // namespace canfdcom
