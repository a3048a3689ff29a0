#include "units.hpp"

#include <algorithm>
#include <filesystem>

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

/// Adds a problem for units to which `value_of` gives the same text, unless it is empty.
template <typename ValueOf>
void find_shared(const UnitTable& table, const std::vector<UnitJob>& units, std::string_view what,
                 const ValueOf& value_of, Problems& problems) {
    std::map<std::string, std::vector<std::size_t>> users;
    for (std::size_t i = 0; i < units.size(); ++i) users[value_of(units[i])].push_back(i);
    for (const auto& [value, indexes] : users) {
        if (value.empty() || indexes.size() < 2) continue;
        std::vector<std::string> names;
        for (const std::size_t index : indexes) names.push_back(units[index].name);
        problems.push_back({table.rows[indexes[1]].origin,
                            fmt::format("the units {} {}, {}", list_units(names), what, value)});
    }
}

std::string transmitted_id(const UnitJob& unit) {
    const Settings& profile = unit.profile;
    const bool uses_id = profile.mode == nullptr || profile.mode->has_key("id");
    if (!uses_id || !profile.is_given("id") || !profile.passes(Flow::to_can)) return {};
    return format_id(profile.id, profile.extended);
}

/// The same for all names of one port, such as /dev/ttyUSB0 and its link in /dev/serial.
std::string true_port(const UnitJob& unit) {
    // Windows would open a port to look at it.
    if (starts_with_any_case(unit.port, "com") || unit.port.find_first_of(":\\") != npos)
        return to_lower(unit.port);
    std::error_code error;
    const auto path = std::filesystem::canonical(unit.port, error);
    return error ? unit.port : path.string();
}

void compare_rows(const UnitTable& table, const std::vector<UnitJob>& units, CheckReport& report) {
    // Two nodes that transmit with one ID destroy each other's frames.
    find_shared(table, units, "would transmit with the same ID", transmitted_id, report.warnings);
    if (table.has_ports) find_shared(table, units, "have the same port", true_port, report.faults);
    const auto has_values = [](const UnitRow& row) { return !row.values.empty(); };
    if (table.has_ports || std::ranges::none_of(table.rows, has_values)) return;
    for (const UnitRow& row : table.rows) {
        if (has_values(row)) continue;
        report.warnings.push_back(
            {row.origin,
             fmt::format("{} has no value of its own, but is taken as a unit", cite(row.name))});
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
    if (report.faults.empty()) compare_rows(table, jobs.units, report);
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
