#pragma once

#include "provision/configurator.hpp"

// What was done to each unit of a production line, as JSON Lines; see canfdcom-config(1).

namespace canfdcom {

inline constexpr std::size_t largest_record = std::size_t{64} * 1024 * 1024;

/// One try to write a profile to a unit.
struct Attempt {
    std::string unit;  // empty if it has no row in a table
    std::string device;
    UnitReport report;
    std::string serial_number{};
    std::string time{};  // ISO 8601

    bool is_ok() const { return report.error.empty(); }

    /// The weakest outcome of any setting; a value that was found in place counts as verified.
    Outcome evidence() const;
};

/// One line, with its end.
std::string to_json(const Attempt& attempt);

class ProductionRecord {
public:
    /// Reads the lines of a file. Throws UsageError if it is no record. A line that was cut short
    /// gets a warning.
    void read(const std::string& name, std::string_view text, Problems& warnings);

    void add(Attempt attempt);

    /// Whether the unit's last attempt succeeded, with the same values and, unless the planned
    /// attempt has none, at the same port.
    bool shows_done(const Attempt& planned) const;

    /// Whether another unit than `unit` is done.
    bool has_other_than(std::string_view unit) const { return !others_done(unit).empty(); }

    /// The finished unit, other than `unit`, that a connected one seems to be; null if none. A
    /// serial number decides. Without one, all values that can be read back must agree.
    const Attempt* recognise(std::string_view unit, std::string_view serial_number,
                             const Facts& held) const;

private:
    std::vector<const Attempt*> others_done(std::string_view unit) const;

    std::vector<Attempt> attempts_;
    std::map<std::string, std::size_t> last_of_unit_;  // by its name in lower case
};

/// The text without a last line that was cut short, and with the end of its last line.
std::string whole_lines_of(std::string_view text);

}  // namespace canfdcom
