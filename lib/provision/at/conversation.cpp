#include "provision/at/conversation.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom::at {
namespace {

using Verdict = Reply::Verdict;

/// A query was answered with OK, but not in the form that the set expects.
struct UnknownReply : IoError {
    UnknownReply(const std::string& message, std::string reply)
        : IoError(message), quoted(std::move(reply)) {}

    std::string quoted;
};

/// The far end of a conversation: a device, or a dry run's list of commands.
class Peer {
public:
    virtual ~Peer() = default;

    virtual std::string name() const = 0;

    /// Calls `talk` in command mode.
    virtual void hold(const std::function<void()>& talk) = 0;

    /// `answer`, if not null, is a line that confirms the command as well as OK does. The OK of
    /// such a command may be an old one, unless check_in_step() came before.
    virtual void command(const std::string& text, const Pattern* answer) = 0;

    virtual void check_in_step() {}

    /// Only an error is a failure, and silence gets a warning.
    virtual void restart(const std::string& text) = 0;

    virtual Readings query(const Setting& setting) = 0;

    /// Whether query() tells what a device holds.
    virtual bool is_real() const = 0;
};

class DevicePeer final : public Peer {
public:
    DevicePeer(Link& link, const Contact& contact, const CommandSet& set)
        : link_(link), contact_(contact), session_(link, options_for(contact, set)) {}

    std::string name() const override { return link_.name(); }
    bool is_real() const override { return true; }
    void hold(const std::function<void()>& talk) override { session_.hold(talk); }
    void check_in_step() override { session_.check_in_step(); }

    void command(const std::string& text, const Pattern* answer) override {
        const auto is_confirmed = [answer](const Reply& reply) {
            return reply.verdict == Verdict::ok ||
                   (answer != nullptr && answer->search(reply.lines));
        };
        const Reply reply =
            answer != nullptr ? session_.ask(text, is_confirmed) : session_.command(text);
        check_for_error(text, reply);
        if (!is_confirmed(reply)) give_up(text, reply, "the reply has neither OK nor an error");
    }

    void restart(const std::string& text) override {
        const Reply reply = session_.command(text);
        check_for_error(text, reply);
        session_.assume_left();
        if (reply.verdict == Verdict::ok) return;
        contact_.warn(fmt::format(
            "{}: {} was not confirmed; if the converter has not restarted, power-cycle it", name(),
            text));
    }

    Readings query(const Setting& setting) override {
        const Setting::Query& query = setting.query.value();
        const Reply reply = session_.ask(query.get, [&query](const Reply& so_far) {
            return query.reply.search(so_far.lines).has_value();
        });
        check_for_error(query.get, reply);
        if (auto readings = query.reply.search(reply.lines)) return *readings;
        give_up(query.get, reply,
                fmt::format("no line of the reply fits {}", cite(query.reply.text())));
    }

private:
    static Options options_for(const Contact& contact, const CommandSet& set) {
        Options options = set.session_options(contact.now.device);
        options.timeout = contact.timeout;
        return options;
    }

    void check_for_error(const std::string& text, const Reply& reply) const {
        if (reply.verdict == Verdict::error)
            give_up(text, reply, "the device answered with an error");
    }

    [[noreturn]] void give_up(const std::string& text, const Reply& reply,
                              const std::string& reason) const {
        if (reply.lines.empty()) {
            throw IoError(fmt::format("{}: {}: no reply", name(), text), {"check-wiring"});
        }
        const std::string message =
            fmt::format("{}: {}: {}: {}", name(), text, reason, quote(reply));
        if (reply.verdict == Verdict::ok) throw UnknownReply(message, quote(reply));
        throw IoError(message);
    }

    static std::string quote(const Reply& reply) {
        constexpr std::size_t most_lines = 3;
        std::string text;
        for (const std::string& line :
             std::span{reply.lines}.first(std::min(reply.lines.size(), most_lines)))
            text += (text.empty() ? "" : ", ") + cite(line);
        return text;
    }

    Link& link_;
    const Contact& contact_;
    Session session_;
};

class DryRun final : public Peer {
public:
    explicit DryRun(const CommandSet& set) : way_out_(way_out(set.session_options(nullptr))) {}

    void hold(const std::function<void()>& talk) override {
        talk();
        sent.append_range(way_out_);
    }

    std::string name() const override { return {}; }
    bool is_real() const override { return false; }
    void command(const std::string& text, const Pattern* /*answer*/) override {
        sent.push_back(text);
    }
    void restart(const std::string& text) override {
        sent.push_back(text);
        way_out_.clear();
    }

    Readings query(const Setting& setting) override {
        sent.push_back(setting.query.value().get);
        return {};
    }

    std::vector<std::string> sent;

private:
    std::vector<std::string> way_out_;
};

/// Two values that have one word are the same to the device.
bool agrees(const Reading& reading, const Value& value, const Placeholder& placeholder) {
    if (reading.value == value) return true;
    const auto word = std::ranges::find(placeholder.words, value, &Word::value);
    return word != placeholder.words.end() && are_alike(word->spelling, reading.spelling);
}

/// Asks the queries of one session, and keeps what they have read.
class Reader {
public:
    Reader(Peer& peer, const CommandSet& set) : peer_(peer), set_(set) {}

    void hold(const std::function<void()>& talk) {
        peer_.hold([&] {
            send(set_.start);
            talk();
        });
    }

    void send(std::span<const std::string> commands) {
        for (const std::string& command : commands) peer_.command(command, nullptr);
    }

    void read(const Setting& setting) {
        for (const auto& [key, reading] : peer_.query(setting))
            held_.insert_or_assign(key, reading);
        asked_.insert(&setting);
    }

    void read_once(const Setting* setting) {
        if (setting != nullptr && !asked_.contains(setting)) read(*setting);
    }

    bool has_asked() const { return !asked_.empty(); }
    const Readings& held() const { return held_; }

private:
    Peer& peer_;
    const CommandSet& set_;
    Readings held_;
    std::set<const Setting*> asked_;
};

class Writer {
public:
    Writer(Peer& peer, const CommandSet& set, const Plan& plan,
           std::vector<SettingReport>& progress)
        : peer_(peer), set_(set), plan_(plan), progress_(progress), reader_(peer, set) {}

    void run() {
        try {
            reader_.hold([&] {
                write_all();
                if (!plan_.items.empty()) save_and_restart();
            });
        } catch (IoError& error) {
            const bool needs_saving = !set_.save.empty() && !has_saved_;
            if (has_written_ && (needs_saving || (!set_.restart.empty() && !has_restarted_))) {
                error.messages.emplace_back(
                    fmt::format("{}: what was sent {}; apply the profile again", peer_.name(),
                                needs_saving ? "has not been saved" : "is not in effect yet"));
            }
            throw;
        }
    }

private:
    void write_all() {
        for (const Setting* setting : plan_.settings) write(*setting);
        for (const auto& [list, commands] : plan_.lists) {
            begin_writing();
            mark(list->key, Outcome::failed);
            reader_.send(commands);
            mark(list->key, Outcome::acknowledged);
        }
    }

    /// Even if nothing differed: an earlier run may have written the values and then failed.
    void save_and_restart() {
        reader_.send(set_.save);
        has_saved_ = true;
        if (set_.restart.empty()) return;
        reader_.send(std::span{set_.restart}.first(set_.restart.size() - 1));
        peer_.restart(set_.restart.back());
        has_restarted_ = true;
    }

    void write(const Setting& setting) {
        if (setting.query) reader_.read(setting);
        std::vector<const Placeholder*> changed;
        for (const Placeholder& placeholder : setting.set.placeholders()) {
            if (!plan_.wanted.contains(placeholder.name)) continue;
            if (holds(setting, placeholder, plan_.wanted.at(placeholder.name))) {
                mark_unchanged(placeholder.name);
            } else {
                changed.push_back(&placeholder);
            }
        }
        if (changed.empty()) return;

        const std::string command =
            setting.set.expand([&](const Placeholder& placeholder) { return spell(placeholder); });
        const Readings before = reader_.held();
        begin_writing();
        for (const Placeholder* placeholder : changed) mark(placeholder->name, Outcome::failed);
        if (setting.query) {
            const auto is_read = [&](const Placeholder* one) { return setting.reads(one->name); };
            if (!std::ranges::all_of(changed, is_read)) peer_.check_in_step();
        }
        peer_.command(command, setting.query ? &setting.query->reply : nullptr);
        if (setting.query) reader_.read(setting);
        if (peer_.is_real()) verify(setting, before);
        for (const Placeholder* placeholder : changed) {
            mark(placeholder->name,
                 setting.reads(placeholder->name) ? Outcome::verified : Outcome::acknowledged);
        }
    }

    bool holds(const Setting& setting, const Placeholder& placeholder, const Value& value) const {
        const auto held = reader_.held().find(placeholder.name);
        return setting.reads(placeholder.name) && held != reader_.held().end() &&
               agrees(held->second, value, placeholder);
    }

    /// A key that the profile omits keeps the value that the device has.
    std::string spell(const Placeholder& placeholder) {
        if (const auto wanted = plan_.wanted.find(placeholder.name); wanted != plan_.wanted.end())
            return placeholder.spell(wanted->second);
        if (!reader_.held().contains(placeholder.name))
            reader_.read_once(set_.reader_of(placeholder.name));
        if (!peer_.is_real()) return placeholder.source;
        const Reading& held = reader_.held().at(placeholder.name);
        try {
            if (held.value) return placeholder.spell(*held.value);
            // A word that the set lacks goes back as it came. A number may be in another format.
            if (placeholder.takes_only_words()) return held.spelling;
            throw UsageError("a profile cannot hold that value");
        } catch (const UsageError& error) {
            throw IoError(fmt::format(
                "{}: the device's {} is {}, which cannot be written back: {}; add {} to the "
                "profile",
                peer_.name(), placeholder.name, held.text(), error.what(), placeholder.name));
        }
    }

    /// Also checks the values that the profile omits, which must not have changed.
    void verify(const Setting& setting, const Readings& before) {
        for (const Placeholder& placeholder : setting.set.placeholders()) {
            if (!setting.reads(placeholder.name)) continue;
            const Reading& now = reader_.held().at(placeholder.name);
            const auto wanted = plan_.wanted.find(placeholder.name);
            const bool is_wanted = wanted != plan_.wanted.end();
            const std::string& expected =
                is_wanted ? wanted->second.text : before.at(placeholder.name).text();
            if (is_wanted ? agrees(now, wanted->second, placeholder)
                          : are_alike(now.text(), expected))
                continue;
            mark(placeholder.name, Outcome::failed);
            throw IoError(fmt::format("{}: {} was not stored: the device has {}, not {}",
                                      peer_.name(), placeholder.name, now.text(), expected));
        }
    }

    void begin_writing() {
        // A query does less harm than a setting if the converter is not in configuration mode.
        if (!reader_.has_asked()) reader_.read_once(set_.first_readable());
        has_written_ = true;  // The device may take a command whose reply is lost.
    }

    void mark(std::string_view carrier, Outcome outcome) {
        for (std::size_t i = 0; i < progress_.size(); ++i) {
            if (plan_.items[i].carrier == carrier) progress_[i].outcome = outcome;
        }
        marked_.emplace(carrier);
    }

    /// An earlier command may have written the key.
    void mark_unchanged(const std::string& carrier) {
        if (!marked_.contains(carrier)) mark(carrier, Outcome::unchanged);
    }

    Peer& peer_;
    const CommandSet& set_;
    const Plan& plan_;
    std::vector<SettingReport>& progress_;
    Reader reader_;
    std::set<std::string> marked_;
    bool has_written_ = false;
    bool has_saved_ = false;
    bool has_restarted_ = false;
};

}  // namespace

Readings read_device(Link& link, const Contact& contact, const CommandSet& set,
                     std::vector<std::string>& unread) {
    DevicePeer device(link, contact, set);
    Reader reader(device, set);
    reader.hold([&] {
        std::string failure;
        for (const Setting& setting : set.settings) {
            if (!setting.query) continue;
            try {
                reader.read(setting);
            } catch (const UnknownReply& reply) {
                failure = reply.what();
                unread.push_back(
                    fmt::format("{} was answered with {}, which the command set cannot read",
                                setting.query->get, reply.quoted));
            }
        }
        if (!reader.has_asked()) throw IoError(failure);
    });
    return reader.held();
}

Comparison compare(Link& link, const Contact& contact, const CommandSet& set, const Plan& plan) {
    DevicePeer device(link, contact, set);
    Reader reader(device, set);
    reader.hold([&] {
        for (const Plan::Item& item : plan.items) reader.read_once(set.reader_of(item.carrier));
    });
    Comparison comparison;
    for (const auto& [key, value, carrier] : plan.items) {
        const Setting* setting = set.reader_of(carrier);
        if (setting == nullptr) {
            comparison.unreadable.push_back(key);
            continue;
        }
        const Reading& held = reader.held().at(carrier);
        const Value& wanted = plan.wanted.at(carrier);
        if (!agrees(held, wanted, *setting->query.value().reply.find(carrier)) &&
            !std::ranges::contains(comparison.differences, carrier, &Difference::key))
            comparison.differences.push_back({carrier, wanted.text, held.text()});
    }
    return comparison;
}

void apply(Link& link, const Contact& contact, const CommandSet& set, const Plan& plan,
           std::vector<SettingReport>& progress) {
    DevicePeer device(link, contact, set);
    Writer(device, set, plan, progress).run();
}

std::vector<std::string> dry_run(const CommandSet& set, const Plan& plan) {
    DryRun dry(set);
    std::vector<SettingReport> no_progress;
    Writer(dry, set, plan, no_progress).run();
    return dry.sent;
}

}  // namespace canfdcom::at
