#pragma once

#include <deque>
#include <unordered_map>

#include "signals/j1939.hpp"
#include "signals/signal.hpp"

namespace canfdcom {

struct DbcMessage {
    std::string name;
    std::uint32_t id = 0;
    bool extended = false;
    std::size_t length = 0;
    bool fd = false;
    bool brs = false;
    bool j1939 = false;
    std::vector<Signal> signals{};
    std::uint64_t line = 0;  // in its file

    /// The value of one of its signals, unless the data is too short or a multiplexer excludes it.
    std::optional<Raw> read(const Signal& signal, ByteView data) const {
        if (signal.bytes_needed() > data.size()) return std::nullopt;
        if (signal.multiplexer && !selects(signal, data)) return std::nullopt;
        return signal.read(data);
    }

private:
    bool selects(const Signal& signal, ByteView data) const;
};

/// The messages of any number of files. A message keeps its address.
class Database {
public:
    /// Returns the earlier message with the same ID, if any. Frames now match the new one.
    const DbcMessage* add(DbcMessage message);

    /// Hides every signal but these, each given as SIGNAL or MESSAGE.SIGNAL. Throws UsageError.
    void show_only(const std::vector<std::string>& names);

    const std::deque<DbcMessage>& messages() const { return messages_; }
    bool has_j1939() const { return !by_pgn_.empty(); }

    /// The message with this ID, or else the J1939 message with its PGN.
    const DbcMessage* find(std::uint32_t id, bool extended) const;
    const DbcMessage* find(const J1939Id& id) const;

    /// Throws UsageError unless exactly one message has this name.
    const DbcMessage& named(std::string_view name) const;

private:
    std::deque<DbcMessage> messages_;
    std::unordered_map<std::uint32_t, const DbcMessage*> by_id_;
    std::unordered_map<std::uint32_t, std::vector<const DbcMessage*>> by_pgn_;
};

/// `; did you mean Speed?`, or nothing.
std::string suggest_name(std::string_view typed, const std::vector<std::string_view>& names);

}  // namespace canfdcom
