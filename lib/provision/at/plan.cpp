#include "provision/at/plan.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "settings/timing_keys.hpp"

namespace canfdcom::at {
namespace {

constexpr std::string_view timing_key = "timing";

Value part_of(const IdRule& rule, std::size_t index, std::string_view name) {
    if (name == "extended") return {rule.extended ? "true" : "false", rule.extended ? 1 : 0};
    const std::size_t number = name == "n"       ? index
                               : name == "n1"    ? index + 1
                               : name == "first" ? rule.id
                                                 : rule.last;
    return {std::to_string(number), static_cast<double>(number)};
}

std::string add_command(const List& list, const IdRule& rule, std::size_t index) {
    const auto refuse = [&](std::string_view reason) {
        throw UsageError(fmt::format("{} cannot be sent: {}", to_string(rule), reason));
    };
    if (rule.kind != IdRule::Kind::range) refuse("a command set takes single IDs and ranges");
    if (!rule.is_single() && list.add.find("last") == nullptr)
        refuse("it is a range, and the command has no {last}");
    if (rule.extended && list.add.find("extended") == nullptr)
        refuse("it is extended, and the command has no {extended}");
    return list.add.expand([&](const Placeholder& placeholder) {
        return placeholder.spell(part_of(rule, index, placeholder.name));
    });
}

class Planner {
public:
    Planner(const CommandSet& set, const Settings& profile, Problems& problems)
        : set_(set), profile_(profile), problems_(problems) {}

    Plan make() {
        if (const auto timing = timing_string(profile_))
            plan_.wanted[std::string(timing_key)] = {*timing};
        for (const Key& key : all_keys()) {
            try {
                if (profile_.is_given(key.name) || is_implied(key)) add_key(key);
            } catch (const UsageError& error) {
                problems_.push_back({origin_of(key.name), error.what()});
            }
        }
        for (const Setting& setting : set_.settings) {
            const auto is_carried = [&](const Plan::Item& item) {
                return setting.set.find(item.carrier) != nullptr;
            };
            if (std::ranges::any_of(plan_.items, is_carried)) add_setting(setting);
        }
        return std::move(plan_);
    }

private:
    /// The placeholder of a command that writes the key, or null.
    const Placeholder* writer_of(std::string_view key) const {
        for (const Setting& setting : set_.settings) {
            if (const Placeholder* found = setting.set.find(key)) return found;
        }
        return nullptr;
    }

    bool mode_tells_fd() const {
        return profile_.mode != nullptr && profile_.mode->fd_counterpart != nullptr;
    }

    /// On a device with CAN FD, that switch is all that tells such a mode from its counterpart.
    bool is_implied(const Key& key) const {
        if (key.name != "fd" || !mode_tells_fd()) return false;
        const Placeholder* mode = writer_of("mode");
        if (!profile_.is_given("mode") || mode == nullptr) return false;
        std::set<std::string> spellings;
        for (const Word& word : mode->words) spellings.insert(word.spelling);
        return writer_of("fd") != nullptr || spellings.size() < mode->words.size();
    }

    Origin origin_of(std::string_view key) const {
        return profile_.origin_of(key == "fd" && !profile_.is_given(key) ? "mode" : key);
    }

    void add_key(const Key& key) {
        const std::string name(key.name);
        const std::optional<Value> value = value_of(profile_, key);
        const auto list = std::ranges::find(set_.lists, name, &List::key);
        if (value && list != set_.lists.end()) {
            add_list(*list, name == "allow" ? profile_.filter.allow : profile_.filter.block);
            plan_.items.push_back({name, value->text, name});
        } else if (value && writer_of(name) != nullptr) {
            plan_.wanted[name] = *value;
            plan_.items.push_back({name, value->text, name});
        } else if (value && is_part_of_timing(name) && writer_of(timing_key) != nullptr) {
            if (!plan_.wanted.contains(timing_key)) {
                throw UsageError(
                    "the timing string sets both rates; give bitrate and data-bitrate");
            }
            plan_.items.push_back({name, value->text, std::string(timing_key)});
        } else if (needs_writing(profile_, key)) {
            throw UsageError(
                fmt::format("no entry of {} sets {}; add one, or delete the key from the profile",
                            set_.name, name));
        }
    }

    void add_list(const List& list, const std::optional<IdList>& rules) {
        std::vector<std::string> commands = list.clear;
        std::size_t index = 0;
        for (const IdRule& rule : rules.value_or(IdList{}))
            commands.push_back(add_command(list, rule, index++));
        plan_.lists.push_back({&list, std::move(commands)});
    }

    void add_setting(const Setting& setting) {
        plan_.settings.push_back(&setting);
        if (setting.set.find(timing_key) != nullptr) note_data_bitrate();
        for (const Placeholder& placeholder : setting.set.placeholders()) {
            const auto wanted = plan_.wanted.find(placeholder.name);
            if (wanted != plan_.wanted.end()) {
                check_spelling(setting, placeholder, wanted->second);
            } else if (set_.reader_of(placeholder.name) == nullptr) {
                const auto item = std::ranges::find_if(plan_.items, [&](const Plan::Item& one) {
                    return setting.set.find(one.carrier) != nullptr;
                });
                plan_.unknown_values.push_back(
                    {origin_of(item->key),
                     fmt::format("its command ({}:{}) also sets {}, which cannot be read from the "
                                 "device; add {} to the profile",
                                 set_.name, setting.origin.line, placeholder.name,
                                 placeholder.name)});
            }
        }
    }

    void note_data_bitrate() {
        const bool rules_out_brs = profile_.is_given("brs") ||
                                   (mode_tells_fd() && !profile_.mode->carries_fd()) ||
                                   (profile_.is_given("fd") && !profile_.fd);
        if (profile_.timing || profile_.data_bitrate || rules_out_brs ||
            !plan_.wanted.contains(timing_key))
            return;
        plan_.side_effects.push_back(
            profile_.problem("bitrate",
                             "the timing string also overwrites the data bit rate; give "
                             "data-bitrate, or brs = false"));
    }

    void check_spelling(const Setting& setting, const Placeholder& placeholder,
                        const Value& value) {
        try {
            placeholder.spell(value);
        } catch (const UsageError& error) {
            problems_.push_back(
                {origin_of(placeholder.name),
                 fmt::format("{} ({}:{})", error.what(), set_.name, setting.origin.line)});
        }
    }

    const CommandSet& set_;
    const Settings& profile_;
    Problems& problems_;
    Plan plan_;
};

}  // namespace

Plan make_plan(const CommandSet& set, const Settings& profile, Problems& problems) {
    return Planner(set, profile, problems).make();
}

}  // namespace canfdcom::at
