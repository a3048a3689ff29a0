#pragma once

#include <functional>

#include "provision/reports.hpp"

// What `apply` and `diff` say of a unit, with or without a table.

namespace canfdcom::config {

/// Runs `work`, and puts the text of an IoError into `error`. Returns whether that was Ctrl-C.
bool note_failure(const std::string& port, std::string& error, const std::function<void()>& work);

/// Prints the outcomes under `name`, or else `json` if that is not empty. A failure is explained.
void print_result(const std::string& name, const UnitReport& report, const std::string& json);

/// One line each, which starts with `lead`.
std::string to_text(const std::vector<Difference>& differences, std::string_view lead);

std::string unconfirmed_note(const Device& device);

/// `a, b and c`; of a long list, the first names and the count of the others.
std::string list_units(std::vector<std::string> names);

}  // namespace canfdcom::config
