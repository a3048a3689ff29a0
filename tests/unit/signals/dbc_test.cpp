#include "base/error.hpp"
#include "base/strings.hpp"
#include "loaded_dbc.hpp"

using namespace canfdcom;

namespace {

const std::string first = "BO_ 1 First: 2 X\n SG_ A : 0|8@1+ (1,0) [0|0] \"\" X\n";
const std::string second = "BO_ 2 Second: 1 X\n SG_ B : 0|8@1+ (0.5,0) [0|0] \"V\" X\n";
const std::string labels = "VAL_ 1 A 1 \"On\" 0 \"Off\" ;\n";

std::string signal(std::string_view name, unsigned start, unsigned length = 8) {
    return fmt::format(" SG_ {} : {}|{}@1+ (1,0) [0|0] \"\" X\n", name, start, length);
}

void check_is_whole(const std::string& text) {
    CAPTURE(text);
    const LoadedDbc dbc(text);
    CHECK(dbc.decode("001#0102") == "First A=1 (On)");
    CHECK(dbc.decode("002#03") == "Second B=1.5 V");
    CHECK(dbc.database.messages().size() == 2);
    CHECK(dbc.remarks == "");
}

std::string unit_in(std::string_view unit, std::string_view comment = "") {
    const LoadedDbc dbc(fmt::format(
        "BO_ 1 M: 1 X\n SG_ S : 0|8@1+ (1,0) [0|0] \"{}\" X\nCM_ \"{}\";", unit, comment));
    return dbc.database.messages().at(0).signals.at(0).unit;
}

}  // namespace

TEST_CASE("DBC statements may come in any order") {
    std::array parts = {first, second, labels, std::string("BU_: X Y\n Z\n"),
                        std::string("NS_ :\n\tCM_\n\tVAL_\n\tBO_TX_BU_\n")};
    std::ranges::sort(parts);
    do {
        check_is_whole(parts[0] + parts[1] + parts[2] + parts[3] + parts[4]);
    } while (std::ranges::next_permutation(parts).found);
}

TEST_CASE("no DBC comment takes another statement with it") {
    for (const std::string comment : {
             "CM_ \"no semicolon\"\n",
             "CM_ BO_ 1 \"never closed;\n",
             "CM_ \"a 5\" wheel\";\n",
             "CM_ \"C:\\\";\n",
             "CM_ \"say \\\"no\\\"; twice\";\n",
             "CM_ \"like\nBO_ 3 Third: 8 X\n\nbut shorter\";\n",
             "CM_ SG_ 1 A\n\"on the next line\"\n;\n",
             "// a remark with a \" in it\n",
             "EV_ Door: 0 [0|1] \"\" 0 1 DUMMY_NODE_VECTOR0 X;\nVAL_ Door 0 \"Shut\";\n",
             "BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 X\n SG_ L : 0|8@1+ (1,0)\n",
         }) {
        check_is_whole(comment + first + second + labels);
        check_is_whole(first + comment + second + labels);
        check_is_whole(first + second + comment + labels);
        check_is_whole(first + second + labels + comment);
    }
}

TEST_CASE("a DBC file may have any line ends, marks and spacing") {
    const std::string text = first + second + labels;
    const auto replaced = [&](char old, std::string_view with) {
        std::string result;
        for (const char c : text) result += c == old ? std::string(with) : std::string(1, c);
        return result;
    };
    for (const auto* end : {"\r\n", "\r", " \n\n", " // remark\n"})
        check_is_whole(replaced('\n', end));
    check_is_whole(replaced(' ', " \t "));
    check_is_whole(replaced(';', ""));
    check_is_whole(replaced(':', " : "));
    check_is_whole("\xEF\xBB\xBF" + text + "\x1A");
    std::string utf16 = "\xFF\xFE";
    for (const char c : text) utf16 += {c, '\0'};
    check_is_whole(utf16);
}

TEST_CASE("a DBC file may be in UTF-8, GBK or Windows-1252") {
    CHECK(unit_in("°C") == "°C");
    CHECK(unit_in("\xB0"
                  "C") == "°C");
    CHECK(unit_in("\x80/m\xB3") == "€/m³");
    CHECK(unit_in("Gr\xF6\xDF"
                  "e") == "Größe");
    CHECK(unit_in("\xA1\xE6") == "℃");
    CHECK(unit_in("\xD7\xAA/\xB7\xD6") == "转/分");
    // These GBK bytes are also valid UTF-8, and the second byte of the next is a backslash.
    CHECK(unit_in("\xD7\xB4\xCC\xAC", "\xB5\xE7\xD1\xB9") == "状态");
    CHECK(unit_in("\xB5\xE7\x95\x5C") == "电昞");
    CHECK(unit_in("°C", "\xD6l") == "°C");
}

TEST_CASE("what cannot be used of a DBC file is named with its line, and the rest is kept") {
    const auto remark_on = [](const std::string& line) {
        const LoadedDbc dbc(first + line + second + labels);
        CHECK(dbc.decode("001#0102") == "First A=1 (On)");
        CHECK(dbc.decode("002#03") == "Second B=1.5 V");
        return dbc.remarks;
    };
    CHECK(remark_on(signal("C", 8, 65)) == "3: C is left out: it has 65 bits, not 1 to 64\n");
    CHECK(remark_on(signal("A", 8)) ==
          "3: A is left out: its message already has a signal of that name\n");
    CHECK(remark_on(signal("C m1", 8)) == "3: C is left out: its multiplexer is missing\n");
    CHECK(remark_on(" SG_ C : 8|8@1+ (0,1,0) [0|0] \"\" X\n")
              .starts_with("3: C is left out: expected ')'"));
    CHECK(remark_on(" SG_ C : 8|8@1+ (0,0) [0|0] \"\" X\n") ==
          "3: C is left out: its factor is 0\n");
    CHECK(remark_on(signal("C", 8) + "SIG_VALTYPE_ 1 C : 1;\n") ==
          "4: C is left out: a float must have 32 or 64 bits\n");
    CHECK(remark_on("VAL_ 9 A 0 \"x\";\n") == "3: the line is left out: no message has the ID 9\n");
    CHECK(
        remark_on("BO_ 1075054137 Wide: 8 X\n" + signal("C", 8)) ==
        "3: Wide is left out, with its signals: its ID, 40140639 in hex, has more than 29 bits\n");
    // The signals of a message whose own line is lost do not join the message before it.
    CHECK(remark_on("B0_ 3 Typo: 8 X\n" + signal("C", 8)).ends_with("no BO_ comes before it\n"));
    CHECK(remark_on("// BO_ 3 Old: 8 X\n" + signal("C", 8)).ends_with("no BO_ comes before it\n"));
    CHECK_THROWS_AS(LoadedDbc("(1.0) can0 123#11\n"), UsageError);
}

TEST_CASE("a DBC file that is cut anywhere gives no wrong value") {
    const std::string text = first + second + labels;
    for (std::size_t size = 3; size < text.size(); ++size) {
        const LoadedDbc dbc(text.substr(0, size));
        for (const auto& [frame, whole] :
             {std::pair{"001#0102", "First A=1 (On)"}, {"002#03", "Second B=1.5 V"}}) {
            const std::string found = dbc.decode(frame);
            REQUIRE((found == "-" || std::string_view(whole).starts_with(found)));
        }
    }
}

TEST_CASE("standard and extended IDs are kept apart") {
    const LoadedDbc dbc(first + "BO_ 2147483650 Flagged: 0 X\nBO_ 2048 2nd: 1 X\n" +
                        signal("4x4", 0) + "VAL_ 2147485696 4x4 1 \"Yes\";");
    CHECK(dbc.decode("00000001#01") == "-");
    CHECK(dbc.decode("002#") == "-");
    CHECK(dbc.decode("00000002#") == "Flagged");
    CHECK(dbc.decode("00000800#01") == "2nd 4x4=1 (Yes)");
    CHECK(dbc.remarks == "4: an ID above 7FF without bit 31 is taken as extended (1 message)\n");
}

TEST_CASE("a signal has a value only if the frame has all its bits") {
    const LoadedDbc dbc(first + signal("Both", 0, 16) + signal("Beyond", 16));
    CHECK(dbc.decode("001#") == "First");
    CHECK(dbc.decode("001#01") == "First A=1");
    CHECK(dbc.decode("001#0101") == "First A=1 Both=257");
    CHECK(dbc.decode("001#010107") == "First A=1 Both=257 Beyond=7");
    CHECK(dbc.remarks.starts_with("4: Beyond passes the end of First"));
}

TEST_CASE("multiplexers select signals, also by ranges and through other multiplexers") {
    const std::string message = "BO_ 1 M: 3 X\n" + signal("Leaf m0", 16) + signal("Inner m1M", 8) +
                                signal("Plain m2", 8) + signal("Top M", 0);
    const LoadedDbc dbc(message + "SG_MUL_VAL_ 1 Leaf Inner 3-4, 9-9;\n");
    CHECK(dbc.decode("001#000300") == "M Top=0");
    CHECK(dbc.decode("001#020307") == "M Plain=3 Top=2");
    CHECK(dbc.decode("001#010007") == "M Inner=0 Top=1");
    CHECK(dbc.decode("001#010407") == "M Leaf=7 Inner=4 Top=1");
    CHECK(dbc.decode("001#010907") == "M Leaf=7 Inner=9 Top=1");

    const LoadedDbc loop(message +
                         "SG_MUL_VAL_ 1 Leaf Inner 0-9;\nSG_MUL_VAL_ 1 Inner Leaf 0-9;\n");
    CHECK(loop.decode("001#020307") == "M Plain=3 Top=2");
    CHECK(loop.remarks.starts_with("2: Leaf is left out: its multiplexers form a loop"));
}

TEST_CASE("long names replace the short ones that other statements use") {
    LoadedDbc dbc(first + "BA_ \"SystemSignalLongSymbol\" SG_ 1 A \"A_long\";\n" + labels +
                  "BA_ \"SystemMessageLongSymbol\" BO_ 1 \"First_long\";\n" + second +
                  "BA_ \"SystemMessageLongSymbol\" BO_ 2 \"=cmd\";\n");
    CHECK(dbc.decode("001#01") == "First_long A_long=1 (On)");
    CHECK(dbc.remarks == "6: Second keeps its short name: '=cmd' is not a name\n");

    dbc.database.show_only({"Second.B"});
    CHECK(dbc.decode("001#01") == "First_long");
    CHECK(dbc.decode("002#02") == "Second B=1.0 V");
    CHECK_THROWS_WITH(dbc.database.show_only({"a_long"}),
                      "the database has no signal 'a_long'; did you mean A_long?");
}

TEST_CASE("of two messages with one ID, the later counts") {
    const LoadedDbc dbc(first + "BO_ 1 Again: 0 X\n");
    CHECK(dbc.decode("001#01") == "Again");
    CHECK(dbc.remarks == "3: Again replaces the earlier First, which also has the ID 001\n");
}
