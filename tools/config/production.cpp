#include <set>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "bench.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "devices/driver.hpp"
#include "io/terminal.hpp"
#include "provision/at/command_set.hpp"
#include "record_file.hpp"
#include "unit_output.hpp"
#include "units.hpp"

namespace canfdcom::config {
namespace {

using Answer = Operator::Answer;

/// What `apply` and `diff` share as they go through a table.
class Line {
protected:
    Line(const Options& options, UnitJobs jobs) : options_(options), jobs_(std::move(jobs)) {}

    bool has_operator() const { return jobs_.share_port && options_.unit_name.empty(); }

    /// `unit A (3 of 12)`
    std::string title_of(const UnitJob& unit) const {
        return fmt::format("unit {} ({} of {})", unit.name, &unit - jobs_.units.data() + 1,
                           jobs_.units.size());
    }

    /// Each thing that the user must know is said once.
    void say_once(const Message& message) {
        if (!message.text.empty() && said_.insert(message.text).second) say(message);
    }

    /// Calls `serve` for each unit until the run is stopped.
    template <typename Serve>
    void go_through(const Serve& serve) {
        try {
            for (const UnitJob& unit : jobs_.units) {
                if (stop_requested()) throw Interrupted();
                if (!is_stopped_) serve(unit);
            }
        } catch (const Interrupted& error) {
            say(error.what());
            is_interrupted_ = true;
        }
    }

    /// Whether the operator has connected the unit.
    bool goes_on_after(Answer answer) {
        is_stopped_ |= answer == Answer::quit;
        return answer == Answer::connected || answer == Answer::is_new;
    }

    ExitStatus status(bool is_complete) const {
        if (is_interrupted_ || !failed_.empty()) return ExitStatus::failed;
        return is_complete ? ExitStatus::done : ExitStatus::incomplete;
    }

    const Options& options_;
    const UnitJobs jobs_;
    Operator operator_;
    std::vector<std::string> failed_;
    bool is_stopped_ = false;

private:
    std::set<std::string> said_;
    bool is_interrupted_ = false;
};

class Production : Line {
public:
    Production(const Options& options, UnitJobs jobs)
        : Line(options, std::move(jobs)), record_(options.record) {}

    ExitStatus run() {
        std::set<const UnitJob*> earlier;
        for (const UnitJob& unit : jobs_.units) {
            Attempt planned = plan(unit);
            if (jobs_.share_port) planned.report.port.clear();
            if (record_.attempts().shows_done(planned)) earlier.insert(&unit);
        }
        done_ = earlier.size();
        if (done_ > 0) {
            say(fmt::format("{}: skipping {} that it shows as done", options_.record,
                            count_of(done_, "unit")));
        }
        go_through([&](const UnitJob& unit) {
            if (!earlier.contains(&unit)) serve(unit);
        });
        if (!failed_.empty()) say("failed: " + list_units(failed_));
        const std::size_t left = jobs_.units.size() - done_ - failed_.size();
        say(fmt::format("{} done, {} failed, {} left", done_, failed_.size(), left));
        return status(left == 0);
    }

private:
    static Attempt plan(const UnitJob& unit) {
        return {unit.name, std::string(unit.profile.model().name), {unit.port, unit.settings}};
    }

    void serve(const UnitJob& unit) {
        Contact contact = contact_for(options_, unit.profile, unit.port, *unit.configurator);
        say_once(unit.configurator->reminder(contact));
        if (!has_operator()) say(fmt::format("{} at {}", title_of(unit), unit.port));
        Answer answer = has_operator() ? operator_.ask_for(title_of(unit)) : Answer::connected;
        for (bool waits = has_operator(); goes_on_after(answer); waits = true) {
            // An operator answers for each unit, so --yes cannot give one unit every identity.
            const bool is_new = has_operator() ? answer == Answer::is_new : options_.yes;
            if (try_to_write(unit, contact, waits, is_new)) return;
            answer = operator_.ask_for(title_of(unit), true);
        }
    }

    /// Returns false, with nothing written, if the operator must be asked again.
    bool try_to_write(const UnitJob& unit, const Contact& contact, bool waits, bool is_new) {
        const Configurator& configurator = *unit.configurator;
        const SerialLine line = configurator.first_line(contact);
        std::unique_ptr<PortLink> link = waits ? await_port(unit.port, line) : nullptr;
        Attempt attempt = plan(unit);
        const bool is_interrupted = note_failure(attempt.report.port, attempt.report.error, [&] {
            if (!link) link = std::make_unique<PortLink>(unit.port, line);
            attempt.serial_number = configurator.serial_number(*link, contact);
            const std::string mistake =
                is_new ? "" : find_mistake(unit, *link, contact, attempt.serial_number);
            if (mistake.empty())
                return configurator.apply(*link, contact, unit.profile, attempt.report);
            if (!jobs_.share_port || !is_terminal(StandardStream::in))
                throw IoError(mistake + "; if it is a new unit, give --yes");
            say(mistake);
            link.reset();
        });
        if (!link && attempt.is_ok()) return false;
        conclude(unit, attempt);
        if (is_interrupted) is_stopped_ = true;
        return true;
    }

    /// Why the connected unit seems to be one that is done; empty if it does not.
    std::string find_mistake(const UnitJob& unit, Link& link, const Contact& contact,
                             const std::string& serial_number) {
        if (!record_.attempts().has_other_than(unit.name)) return {};
        // Ports get new numbers, but units at two ports may well have the same values.
        if (!jobs_.share_port && serial_number.empty()) return {};
        const Facts held =
            serial_number.empty() ? unit.configurator->identifying_values(link, contact) : Facts{};
        if (serial_number.empty() &&
            compare(unit.settings, held).unreadable.size() == unit.settings.size()) {
            say_once(
                Message("these units cannot be told apart, so take care to connect a new one each "
                        "time")
                    .as(Severity::warning));
        }
        const Attempt* other = record_.attempts().recognise(unit.name, serial_number, held);
        if (other == nullptr) return {};
        return fmt::format(
            "{}: unit {} seems to be still connected, because this one has its {}; nothing was "
            "written",
            unit.port, other->unit, serial_number.empty() ? "values" : "serial number");
    }

    void conclude(const UnitJob& unit, Attempt& attempt) {
        record_.add(attempt);
        print_result(unit.name, attempt.report, options_.json ? to_json(attempt) : "");
        if (!attempt.is_ok()) {
            failed_.push_back(unit.name);
            is_stopped_ = !options_.keep_going;
            return;
        }
        ++done_;
        const Device& device = unit.profile.model();
        if (device.access == Access::write_only && attempt.evidence() == Outcome::sent)
            say_once(unconfirmed_note(device));
        // The operator needs it for each unit.
        if (has_operator() && !driver_of(device).after_writing.empty())
            return say(driver_of(device).after_writing);
        say_once(std::string(driver_of(device).after_writing));
    }

    RecordFile record_;
    std::size_t done_ = 0;
};

class Audit : Line {
public:
    Audit(const Options& options, UnitJobs jobs) : Line(options, std::move(jobs)) {}

    ExitStatus run() {
        go_through([&](const UnitJob& unit) { serve(unit); });
        for (const auto& [keys, names] : not_compared_) {
            say(fmt::format("not compared, because they cannot be read back: {} (of {})", keys,
                            names.size() == jobs_.units.size() ? "every unit" : list_units(names)));
        }
        if (!different_.empty()) say("different: " + list_units(different_));
        if (!failed_.empty()) say("failed: " + list_units(failed_));
        const std::size_t left = jobs_.units.size() - same_ - different_.size() - failed_.size();
        say(fmt::format("{} the same, {} different, {} failed, {} left", same_, different_.size(),
                        failed_.size(), left));
        return status(same_ == jobs_.units.size());
    }

private:
    void serve(const UnitJob& unit) {
        Contact contact = contact_for(options_, unit.profile, unit.port, *unit.configurator);
        // A unit that takes commands on its data line listens at the baud rate that it was given.
        if (at::always_listens(unit.profile.device) && !contact.now.is_given("baud"))
            contact.now.serial.baud = unit.profile.serial.baud;
        say_once(unit.configurator->reminder(contact));
        if (has_operator() && !goes_on_after(operator_.ask_for(title_of(unit)))) return;
        show_status("comparing " + title_of(unit));
        const SerialLine line = unit.configurator->first_line(contact);
        std::unique_ptr<PortLink> link = has_operator() ? await_port(unit.port, line) : nullptr;
        UnitComparison result{unit.name, unit.port};
        is_stopped_ = note_failure(unit.port, result.error, [&] {
            if (!link) link = std::make_unique<PortLink>(unit.port, line);
            result.comparison = unit.configurator->diff(*link, contact, unit.profile);
            if (result.comparison.unreadable.size() == unit.settings.size())
                throw IoError(unit.port + ": none of its values can be read back");
        });
        show_status({});
        tell(result);
    }

    void tell(const UnitComparison& result) {
        const auto& [differences, unreadable] = result.comparison;
        print_report(options_.json ? to_json(result)
                                   : to_text(differences, escape_controls(result.unit) + ": "));
        if (!unreadable.empty()) not_compared_[list_of(unreadable, "and")].push_back(result.unit);
        if (!result.error.empty()) {
            for (const std::string_view line : split(result.error, '\n'))
                say(fmt::format("{}: {}", result.unit, line));
            failed_.push_back(result.unit);
        } else if (differences.empty()) {
            ++same_;
        } else {
            different_.push_back(result.unit);
        }
    }

    std::size_t same_ = 0;
    std::vector<std::string> different_;
    std::map<std::string, std::vector<std::string>> not_compared_;  // the units, by their keys
};

}  // namespace

ExitStatus apply_to_units(const Options& options) {
    UnitJobs jobs = load_units(options, "apply");
    if (!options.dry_run) return Production(options, std::move(jobs)).run();
    for (const UnitJob& unit : jobs.units) {
        const Contact contact = contact_for(options, unit.profile, "", *unit.configurator);
        for (const Fact& sent : unit.configurator->dry_run(unit.profile, contact)) {
            print(options.json ? to_json(Facts{{"unit", unit.name}, sent})
                               : fmt::format("{}: {}\n", escape_controls(unit.name), spell(sent)));
        }
    }
    return ExitStatus::done;
}

ExitStatus compare_units(const Options& options) {
    return Audit(options, load_units(options, "diff")).run();
}

}  // namespace canfdcom::config
