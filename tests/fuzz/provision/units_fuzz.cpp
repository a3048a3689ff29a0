// A table of units is refused with its place, or has distinct names. A record opens again as it was
// repaired.

#include <set>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "provision/units/record.hpp"
#include "provision/units/unit_table.hpp"
#include "require.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    Problems problems;
    std::set<std::string> names;
    for (const UnitRow& row : read_unit_table("file", {data, size}, problems).rows)
        require(!row.name.empty() && names.insert(to_lower(row.name)).second, "names differ");
    require(!names.empty() || !problems.empty(), "a table without units is a fault");

    const std::string_view text = as_text({data, size});
    try {
        ProductionRecord().read("file", text, problems);
    } catch (const UsageError& error) {
        require(std::string_view(error.what()).starts_with("file:"), "a refusal names the line");
        return 0;
    }
    const Attempt attempt{"A", "device", {"port", {{"id", "123", Outcome::verified}}}};
    ProductionRecord record;
    record.read("file", whole_lines_of(text) + to_json(attempt), problems);
    require(record.shows_done(attempt), "an attempt that is appended counts");
    for (const Problem& problem : problems)
        require(problem.origin.place.starts_with("file"), "a problem names the file");
    return 0;
}
