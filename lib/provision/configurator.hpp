#pragma once

#include <functional>
#include <memory>

#include "base/link.hpp"
#include "provision/reports.hpp"

namespace canfdcom {

/// How a unit is reached.
struct Contact {
    Settings now{};                    // from the flags that say where it listens now
    std::optional<SerialLine> hint{};  // where a profile would have it listen
    std::string port{};
    bool port_has_line = true;     // false for TCP
    bool requires_answer = false;  // even of a device that confirms nothing
    Duration timeout = 500ms;      // for each reply
    Say say = [](const Message&) {};

    void warn(const Message& message) const { say(message.as(Severity::warning)); }
};

/// What `read` tells of a unit.
struct Snapshot {
    Facts settings{};                     // by their profile keys
    Facts identity{};                     // what else it tells, for JSON
    std::vector<std::string> comments{};  // the same, for the profile
};

/// What `read`, `diff` and `apply` need of one kind of device: either its own protocol
/// or a command set. A link that fails throws IoError.
class Configurator {
public:
    virtual ~Configurator() = default;

    /// What apply() would write, none of it sent. Throws UsageError if it cannot.
    virtual std::vector<SettingReport> settings_to_write(const Settings& profile) const = 0;

    /// What would be sent to a unit whose settings all differ: one `packet` or `command` each.
    virtual Facts dry_run(const Settings& profile, const Contact& contact) const = 0;

    /// Throws UsageError, before any port is opened.
    virtual void check_contact(const Settings& /*profile*/, const Contact& /*contact*/) const {}

    /// What the user must know before anything is sent; empty if nothing.
    virtual std::string reminder(const Contact& /*contact*/) const { return {}; }

    /// How long a reply may take, unless the user says otherwise.
    virtual Duration usual_timeout() const { return Contact{}.timeout; }

    /// The line at which the port is opened.
    virtual SerialLine first_line(const Contact& contact) const { return contact.now.serial; }

    // What tells one unit from another. Each is empty if the device has no such thing.
    virtual std::string serial_number(Link& /*link*/, const Contact& /*contact*/) const {
        return {};
    }
    virtual Facts identifying_values(Link& link, const Contact& contact) const {
        return read(link, contact).settings;
    }

    virtual Snapshot read(Link& link, const Contact& contact) const = 0;
    virtual Comparison diff(Link& link, const Contact& contact, const Settings& profile) const = 0;

    /// Writes what differs, and reads it back. `report` starts with settings_to_write(), and is
    /// true after each step, so that it also describes a failure.
    virtual void apply(Link& link, const Contact& contact, const Settings& profile,
                       UnitReport& report) const = 0;
};

/// Those of the keys that the profile gives, none of them sent.
std::vector<SettingReport> given_settings(const Settings& profile,
                                          const std::vector<std::string_view>& keys);

Comparison compare(std::span<const SettingReport> wanted, const Facts& held);

// These keep the outcomes in `progress` true.
void mark(std::span<SettingReport> progress, std::span<const SettingReport> settings,
          Outcome outcome);

/// The settings that a unit does not hold yet. The others are marked as unchanged.
std::vector<SettingReport> those_to_write(std::span<SettingReport> progress,
                                          std::vector<SettingReport> wanted, const Facts& held);

/// Throws IoError unless the unit holds what was written, which it may confirm and still not keep.
void verify(std::span<SettingReport> progress, const Facts& held, std::string_view port,
            std::string_view noun);

/// For a converter that would otherwise put our requests on its bus. `device` may be null.
std::string configuration_mode_reminder(const Device* device);

}  // namespace canfdcom
