#include "units.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "common.hpp"
#include "io/file.hpp"
#include "io/terminal.hpp"
#include "profiles.hpp"
#include "provision/units/unit_table.hpp"
#include "settings/profile.hpp"
#include "unit_output.hpp"

namespace canfdcom::config {
namespace {

/// The problems of all rows. One that every row has is the profile's, and is told once.
class RowProblems {
public:
    void add(const UnitRow& row, const Problems& problems) {
        ++rows_;
        for (const Problem& problem : problems) {
            found_.emplace_back(&row, problem);
            ++counts_[to_message(problem).to_string()];
        }
    }

    void move_to(Problems& all) {
        for (const auto& [row, problem] : found_) {
            std::size_t& count = counts_[to_message(problem).to_string()];
            if (problem.origin.place.starts_with(row->origin.place + ":")) {
                all.push_back(problem);
            } else if (count == rows_) {
                all.push_back(problem);
                count = 0;
            } else if (count > 0) {
                all.push_back({row->origin, to_message(problem).to_string(), problem.advice});
            }
        }
    }

private:
    std::size_t rows_ = 0;
    std::vector<std::pair<const UnitRow*, Problem>> found_;
    std::map<std::string, std::size_t> counts_;
};

/// Two nodes that transmit with one ID destroy each other's frames.
void find_shared_ids(const UnitTable& table, const std::vector<UnitJob>& units,
                     Problems& warnings) {
    std::map<std::string, std::vector<std::size_t>> users;
    for (std::size_t i = 0; i < units.size(); ++i) {
        const Settings& profile = units[i].profile;
        const bool uses_id = profile.mode == nullptr || profile.mode->has_key("id");
        if (uses_id && profile.is_given("id") && profile.passes(Flow::to_can))
            users[format_id(profile.id, profile.extended)].push_back(i);
    }
    for (const auto& [id, indexes] : users) {
        if (indexes.size() < 2) continue;
        std::vector<std::string> names;
        for (const std::size_t index : indexes) names.push_back(units[index].name);
        warnings.push_back({table.rows[indexes[1]].origin,
                            fmt::format("the units {} would transmit with the same ID, {}",
                                        list_units(names), id)});
    }
}

/// Rows with the same device and command set share a configurator.
class Configurators {
public:
    Configurators(const Options& options, std::string_view command)
        : options_(options), command_(command) {}

    void prepare(UnitJob& unit, const Origin& origin, Problems& faults) {
        auto& known = known_[{unit.profile.device, unit.profile.commands}];
        if (!known) known = make_configurator(options_, unit.profile, command_);
        unit.configurator = known;
        try {
            unit.settings = known->settings_to_write(unit.profile);
            if (unit.settings.empty())
                throw UsageError("neither the profile nor the row sets anything");
            const Contact contact = contact_for(options_, unit.profile, unit.port, *known);
            if (command_ == "apply") known->check_contact(unit.profile, contact);
        } catch (const UsageError& error) {
            const std::string text = with_advice(error);
            for (const std::string_view line : split(text, '\n')) {
                const std::string start = origin.place + ": ";
                faults.push_back(
                    {origin, std::string(line.substr(line.starts_with(start) ? start.size() : 0))});
            }
        }
    }

private:
    const Options& options_;
    std::string_view command_;
    std::map<std::pair<const Device*, std::string>, std::shared_ptr<const Configurator>> known_;
};

void check_ports(const Options& options, const UnitJobs& jobs) {
    if (!jobs.share_port && !options.ports.empty())
        throw UsageError("the table has a port for each unit, so give no PORT");
    if (!jobs.share_port || options.dry_run) return;
    if (options.ports.size() != 1)
        throw UsageError("give one PORT for all units, or add the column port to the table");
    if (options.unit_name.empty() && !is_terminal(StandardStream::in)) {
        throw UsageError(
            "cannot ask for one unit after another, because there is no terminal; name the "
            "connected unit with --unit");
    }
}

}  // namespace

UnitJobs check_units(const Options& options, const std::string& path, std::string_view command) {
    UnitJobs jobs{{}, false, {.profile = name_of_input(path)}};
    CheckReport& report = jobs.report;
    const Bytes content = read_file(path, largest_profile);
    const UnitTable table = read_unit_table(
        name_of_input(options.units), read_file(options.units, largest_unit_table), report.faults);
    jobs.share_port = !table.has_ports;

    Configurators configurators(options, command);
    RowProblems faults;
    RowProblems warnings;
    for (const UnitRow& row : table.rows) {
        auto [profile, found, doubts] = check_content(options, path, content, row.values);
        report.device = &row == &table.rows.front() || report.device == profile.device
                            ? profile.device
                            : nullptr;
        const bool takes_port = row.port.empty() && !options.ports.empty();
        UnitJob& unit = jobs.units.emplace_back(
            UnitJob{row.name, takes_port ? options.ports.front() : row.port, std::move(profile)});
        if (found.faults.empty() && command != "check")
            configurators.prepare(unit, row.origin, found.faults);
        faults.add(row, found.faults);
        warnings.add(row, found.warnings);
    }
    faults.move_to(report.faults);
    warnings.move_to(report.warnings);
    if (report.faults.empty()) find_shared_ids(table, jobs.units, report.warnings);
    sort_by_line(report.faults);

    if (options.unit_name.empty() || !report.faults.empty()) return jobs;
    std::erase_if(jobs.units, [&](const UnitJob& unit) {
        return to_lower(unit.name) != to_lower(options.unit_name);
    });
    if (!jobs.units.empty()) return jobs;
    throw UsageError(fmt::format("--unit: {} has no unit {}", name_of_input(options.units),
                                 cite(options.unit_name)));
}

UnitJobs load_units(const Options& options, std::string_view command) {
    UnitJobs jobs = check_units(options, options.profile, command);
    throw_if_any(jobs.report.faults);
    check_ports(options, jobs);
    for (const Problem& warning : jobs.report.warnings) warn(to_message(warning));
    return jobs;
}

}  // namespace canfdcom::config
