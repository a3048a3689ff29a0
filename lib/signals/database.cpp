#include "signals/database.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "can/frame.hpp"

namespace canfdcom {
namespace {

constexpr std::uint32_t key_of(std::uint32_t id, bool extended) {
    return id | (extended ? 1U << 31 : 0);
}

bool is_called(const DbcMessage& message, const Signal& signal, std::string_view name) {
    if (name == signal.name) return true;
    return name.size() == message.name.size() + 1 + signal.name.size() &&
           name.starts_with(message.name) && name[message.name.size()] == '.' &&
           name.ends_with(signal.name);
}

/// Why `name` is no signal.
std::string explain_unknown(const std::deque<DbcMessage>& messages, std::string_view name) {
    const std::size_t dot = name.find('.');
    const bool has_message = dot != std::string_view::npos;
    std::vector<std::string_view> names;
    for (const DbcMessage& message : messages) {
        if (has_message && message.name != name.substr(0, dot)) continue;
        for (const Signal& signal : message.signals) names.emplace_back(signal.name);
    }
    return fmt::format("the database has no signal {}{}", cite(name),
                       suggest_name(has_message ? name.substr(dot + 1) : name, names));
}

}  // namespace

bool DbcMessage::selects(const Signal& signal, ByteView data) const {
    const Signal& multiplexer = signals[*signal.multiplexer];
    const auto value = read(multiplexer, data);
    return value && signal.is_selected_by(*value & multiplexer.mask());
}

const DbcMessage* Database::add(DbcMessage message) {
    const DbcMessage& added = messages_.emplace_back(std::move(message));
    const DbcMessage*& place = by_id_[key_of(added.id, added.extended)];
    const DbcMessage* const earlier = place;
    place = &added;
    const std::uint32_t pgn = J1939Id::of(added.id).pgn;
    if (earlier && earlier->j1939) std::erase(by_pgn_[pgn], earlier);
    if (added.j1939) by_pgn_[pgn].push_back(&added);
    return earlier;
}

void Database::show_only(const std::vector<std::string>& names) {
    std::vector<bool> is_found(names.size());
    for (DbcMessage& message : messages_) {
        for (Signal& signal : message.signals) {
            signal.is_shown = false;
            for (std::size_t i = 0; i < names.size(); ++i) {
                if (is_called(message, signal, names[i])) is_found[i] = signal.is_shown = true;
            }
        }
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (!is_found[i]) throw UsageError(explain_unknown(messages_, names[i]));
    }
}

const DbcMessage* Database::find(std::uint32_t id, bool extended) const {
    if (const auto exact = by_id_.find(key_of(id, extended)); exact != by_id_.end())
        return exact->second;
    return extended ? find(J1939Id::of(id)) : nullptr;
}

const DbcMessage* Database::find(const J1939Id& id) const {
    const auto group = by_pgn_.find(id.pgn);
    if (group == by_pgn_.end()) return nullptr;
    // The same address fits best, and one that stands for any address fits better than another's.
    const auto fit = [](Byte written, Byte seen) {
        return written == seen ? 2 : written >= J1939Id::no_address ? 1 : 0;
    };
    const DbcMessage* best = nullptr;
    int best_fit = -1;
    bool is_tied = false;
    for (const DbcMessage* message : group->second) {
        const J1939Id its = J1939Id::of(message->id);
        const int its_fit = 3 * fit(its.source, id.source) + fit(its.destination, id.destination);
        if (its_fit < best_fit) continue;
        is_tied = its_fit == best_fit;
        if (!is_tied) best = message;
        best_fit = its_fit;
    }
    return is_tied && id.is_proprietary() ? nullptr : best;
}

const DbcMessage& Database::named(std::string_view name) const {
    const DbcMessage* found = nullptr;
    std::vector<std::string_view> names;
    for (const DbcMessage& message : messages_) {
        names.emplace_back(message.name);
        if (message.name != name) continue;
        if (found && key_of(found->id, found->extended) != key_of(message.id, message.extended)) {
            throw UsageError(fmt::format("two messages are called {}, with the IDs {} and {}", name,
                                         format_id(found->id, found->extended),
                                         format_id(message.id, message.extended)));
        }
        found = &message;
    }
    if (found) return *found;
    throw UsageError(
        fmt::format("the database has no message {}{}", cite(name), suggest_name(name, names)));
}

std::string suggest_name(std::string_view typed, const std::vector<std::string_view>& names) {
    const std::string lower = to_lower(typed);
    const auto same = std::ranges::find_if(
        names, [&](std::string_view name) { return equals_any_case(name, lower); });
    const std::string_view near = same != names.end() ? *same : closest(typed, names);
    return near.empty() ? "" : fmt::format("; did you mean {}?", near);
}

}  // namespace canfdcom
