#include "provision/at/configurator.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "provision/at/conversation.hpp"

namespace canfdcom::at {
namespace {

/// Where a mode and its counterpart for CAN FD have one word, the FD switch tells them apart.
void tell_fixed_modes_apart(const CommandSet& set, Readings& readings) {
    const auto mode = readings.find("mode");
    const auto fd = readings.find("fd");
    if (mode == readings.end() || fd == readings.end() || !fd->second.value) return;
    const bool has_fd = fd->second.text() == "true";
    for (const Word& word : set.reader_of("mode")->query.value().reply.find("mode")->words) {
        const Mode& meant = parse_mode(word.value.text);
        if (meant.fd_counterpart != nullptr && meant.carries_fd() == has_fd &&
            are_alike(word.spelling, mode->second.spelling))
            mode->second.value = word.value;
    }
}

class SetConfigurator final : public Configurator {
public:
    explicit SetConfigurator(CommandSet set) : set_(std::move(set)) {}

    std::vector<SettingReport> settings_to_write(const Settings& profile) const override {
        const Plan plan = plan_for(profile);
        throw_if_any(plan.unknown_values);
        std::vector<SettingReport> settings;
        settings.reserve(plan.items.size());
        for (const Plan::Item& item : plan.items) settings.push_back({item.key, item.value});
        return settings;
    }

    Facts dry_run(const Settings& profile, const Contact& /*contact*/) const override {
        Facts commands;
        for (const std::string& command : at::dry_run(set_, plan_for(profile)))
            commands.emplace_back("command", command);
        return commands;
    }

    std::string reminder(const Contact& contact) const override {
        if (set_.escape != Escape::none) return std::string(escape_reminder);
        const Device* device = contact.now.device;
        return always_listens(device) ? "" : configuration_mode_reminder(device);
    }

    Duration usual_timeout() const override { return Options{}.timeout; }

    Snapshot read(Link& link, const Contact& contact) const override {
        if (set_.first_readable() == nullptr)
            throw UsageError(set_.name + ": no setting has a get command, so nothing can be read");
        std::vector<std::string> unread;
        Readings readings = read_device(link, contact, set_, unread);
        tell_fixed_modes_apart(set_, readings);
        Snapshot snapshot{.comments = {fmt::format("Read with {}.", set_.name)}};
        for (const std::string& reason : unread) {
            contact.warn(fmt::format("{}: {}", link.name(), reason));
            snapshot.comments.push_back(reason + ".");
        }
        for (const Key& key : all_keys()) {
            const auto found = readings.find(key.name);
            if (found == readings.end()) continue;
            if (const auto& [spelling, value] = found->second; value) {
                snapshot.settings.push_back(fact_of(key, *value));
            } else {
                snapshot.identity.emplace_back(key.name, spelling);
                snapshot.comments.push_back(fmt::format(
                    "Its {} is {}, which a profile cannot express.", key.name, spelling));
            }
        }
        return snapshot;
    }

    Facts identifying_values(Link& link, const Contact& contact) const override {
        return set_.first_readable() != nullptr ? read(link, contact).settings : Facts{};
    }

    Comparison diff(Link& link, const Contact& contact, const Settings& profile) const override {
        return compare(link, contact, set_, plan_for(profile));
    }

    void apply(Link& link, const Contact& contact, const Settings& profile,
               UnitReport& report) const override {
        at::apply(link, contact, set_, plan_for(profile), report.settings);
    }

private:
    Plan plan_for(const Settings& profile) const {
        Problems problems;
        Plan plan = make_plan(set_, profile, problems);
        throw_if_any(problems);
        return plan;
    }

    CommandSet set_;
};

}  // namespace

std::unique_ptr<Configurator> make_configurator(CommandSet set) {
    return std::make_unique<SetConfigurator>(std::move(set));
}

std::optional<CommandSet> built_in_set(const Device& device) {
    if (device.command_set.empty()) return std::nullopt;
    Problems problems;
    CommandSet set = read_command_set(fmt::format("the command set of {}", device.name),
                                      as_bytes(device.command_set), problems);
    throw_if_any(problems);
    return set;
}

}  // namespace canfdcom::at
