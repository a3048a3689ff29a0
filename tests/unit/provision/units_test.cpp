#include <doctest/doctest.h>

#include "base/error.hpp"
#include "provision/units/record.hpp"
#include "provision/units/unit_table.hpp"

using namespace canfdcom;
using doctest::Contains;

namespace {

/// `A id=123; B id=124; `, or else the faults.
std::string table_of(std::string_view text) {
    Problems faults;
    const UnitTable table = read_unit_table("t", as_bytes(text), faults);
    std::string found;
    for (const Problem& fault : faults) found += to_message(fault).to_string() + "\n";
    for (const UnitRow& row : faults.empty() ? table.rows : std::vector<UnitRow>{}) {
        found += row.name;
        for (const Override& one : row.values)
            found += " " + std::string(one.key->name) + "=" + one.value;
        found += "; ";
    }
    return found;
}

Attempt attempt_of(const std::string& unit, const std::string& id,
                   Outcome outcome = Outcome::verified) {
    return {unit, "e810", {"port", {{"id", id, outcome}}}};
}

}  // namespace

TEST_CASE("units: a table reads the same however a spreadsheet saves it") {
    for (const std::string_view text : {
             "unit,id,extended,allow\nA,012,true,008 022-066\nB,7DF,,\n",
             "Unit;ID;Extended;Allow\r\nA;012;WAHR;008  022 - 066\r\nB;7DF",
             "\xEF\xBB\xBFsep=;\nLine 4, each "
             "unit;;\n;;;\nUNIT;can.id;extended;allow\n\nA;012;1;008,022-066\n;;;\nB;7DF;;\n",
             "unit\n\n\tunit\tid\textended\tallow\t\n\tA\t=\"012\"\tYes\t008\xC2\xA0"
             "022-066\t\n\t B \t7DF\n",
             "\"unit\",note,id,extended,allow\nA,\"two\nlines, "
             "\"\"B\"\",1\",\"=\"\"012\"\"\",TRUE,\"008\n022-066\"\n,only a note\nB,5\" disk,7DF\n",
         }) {
        CAPTURE(text);
        CHECK(table_of(text) == "A id=012 extended=true allow=008,022-066; B id=7DF; ");
    }
}

TEST_CASE("units: numbers keep their meaning in every locale") {
    CHECK(table_of("unit;baud;bitrate;gap;Sample point\nA;115.200;0,5M;1.000;87,5") ==
          "A baud=115200 bitrate=0.5M gap=1.000 sample-point=87.5; ");
    CHECK(table_of("unit,id,bitrate,allow\nA,2E6,83.333k,[]") ==
          "A id=2E6 bitrate=83.333k allow=; ");
}

TEST_CASE("units: each fault of a table names its row") {
    for (const auto& [text, fault] : std::vector<std::pair<std::string, std::string>>{
             {"title\nunit,idd\nA,1", "t:2: unknown column 'idd'; did you mean id?"},
             {"unit,id,can.id\nA,1,2", "t:1: the column id is there twice"},
             {"unit,send\nA,1", "t:1: send can be given only in the profile"},
             {"unit,id\nA,1\n\na,2", "t:4: the unit 'a' is there twice; see row 2"},
             {"unit,port\nA,p\nB,p", "t:3: the port 'p' is there twice"},
             {"unit,port,id\nA,,1", "t:2: the row has no port"},
             {"unit,id\n,1", "t:2: the row has no name"},
             {"unit,allow\nA,001,002", "t:2: '002' is in a column that has no title"},
             {"unit;allow\nA;100,200", "t:2: allow: '100,200' may be one number"},
             {"unit,id\nA,2.00E+06", "t:2: id: a spreadsheet has turned"},
             {"unit;id\nA;2,00e+06", "t:2: id: a spreadsheet has turned"},
             {"unit,id\n1.2E+11,1", "t:2: unit: a spreadsheet has turned"},
             {"unit,fd\nA,maybe", "t:2: fd: 'maybe' is not true or false"},
             {"unit,note\nA,\"open\nB,", "t:2: a quote is not closed"},
             {"name,id\nA,1", "t: no row of titles"},
             {"PK\3\4", "t: this is a workbook"},
             {"unit,id\n", "t: the table has no unit"},
         }) {
        CAPTURE(text);
        CHECK(table_of(text).substr(0, fault.size()) == fault);
    }
}

TEST_CASE("units: a record that is cut at any byte shows only whole attempts, and can go on") {
    const std::array attempts = {attempt_of("A", "001"), attempt_of("B", "002"),
                                 attempt_of("C", "003")};
    const std::string first = to_json(attempts[0]);
    const std::string text = first + to_json(attempts[1]);
    for (std::size_t size = 0; size <= text.size(); ++size) {
        CAPTURE(size);
        Problems warnings;
        ProductionRecord cut;
        cut.read("r", text.substr(0, size), warnings);
        ProductionRecord resumed;
        warnings.clear();
        resumed.read("r", whole_lines_of(text.substr(0, size)) + to_json(attempts[2]), warnings);
        for (const ProductionRecord* record : {&cut, &resumed}) {
            CHECK(record->shows_done(attempts[0]) == (size + 1 >= first.size()));
            CHECK(record->shows_done(attempts[1]) == (size + 1 >= text.size()));
        }
        CHECK((resumed.shows_done(attempts[2]) && warnings.empty()));
    }
}

TEST_CASE("units: only the last attempt counts, and only for the same values") {
    ProductionRecord record;
    Attempt attempt = attempt_of("A", "001");
    record.add(attempt);
    CHECK(record.shows_done(attempt_of("a", "001", Outcome::not_sent)));
    CHECK_FALSE(record.shows_done(attempt_of("A", "002")));
    attempt.report.port = "other";
    CHECK_FALSE(record.shows_done(attempt));
    attempt.report.error = "no reply";
    record.add(attempt);
    CHECK_FALSE(record.shows_done(attempt_of("A", "001")));
}

TEST_CASE("units: a finished unit is recognised, but not by the values of a new one") {
    ProductionRecord record;
    record.add(attempt_of("A", "070", Outcome::unchanged));
    const auto name_of_unit = [&](std::uint32_t id) {
        const Attempt* found = record.recognise("C", "", {{"id", id}});
        return found != nullptr ? found->unit : "none";
    };
    CHECK(name_of_unit(0x70) == "A");
    record.add(attempt_of("B", "002"));
    record.add(attempt_of("C", "003"));
    record.add(attempt_of("D", "004"));
    CHECK(name_of_unit(0x70) == "none");
    CHECK(name_of_unit(2) == "B");
    CHECK(name_of_unit(3) == "none");
    CHECK(record.recognise("C", "", {}) == nullptr);
}

TEST_CASE("units: another file, or a later format, is no record") {
    Problems warnings;
    CHECK_THROWS_WITH(ProductionRecord().read("r", "unit,id", warnings),
                      Contains("r:1: this is not a record"));
    CHECK_THROWS_WITH(ProductionRecord().read("r", "\n{\"format\":2}", warnings),
                      Contains("r:2: this version"));
}
