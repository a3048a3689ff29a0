#include "signals/named_frame.hpp"

#include "base/error.hpp"
#include "loaded_dbc.hpp"

using namespace canfdcom;

namespace {

constexpr std::string_view text = R"dbc(
BO_ 256 Drive: 4 X
 SG_ Speed : 0|16@1- (0.1,0) [-100|100] "rpm" X
 SG_ Mode : 16|3@1+ (1,0) [0|5] "" X
 SG_ Limit : 24|8@1+ (1,0) [0|0] "" X
BO_ 257 Paged: 2 X
 SG_ Page M : 0|8@1+ (1,0) [0|0] "" X
 SG_ Load m0 : 8|8@1+ (0.3922,0) [0|100] "%" X
 SG_ Heat m1 : 8|8@1+ (1,-40) [0|0] "C" X
BO_ 258 Shared: 2 X
 SG_ Word : 0|16@1+ (1,0) [0|0] "" X
 SG_ Low : 0|8@1+ (1,0) [0|0] "" X
BO_ 259 Wide: 10 X
 SG_ Gain : 0|32@1- (1,0) [0|0] "" X
BO_ 2566844926 Cruise: 8 X
 SG_ On : 0|2@1+ (1,0) [0|0] "" X
BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","ExtendedCAN","reserved","J1939PG";
BA_ "VFrameFormat" BO_ 2566844926 3;
BA_ "GenSigStartValue" SG_ 256 Limit 200;
SIG_VALTYPE_ 259 Gain : 1;
VAL_ 256 Mode 0 "Off" 1 "Run" 2 "Slow, (safe)" 3 "5" 4 "Spare" 6 "Spare" 7 "Unknown";
)dbc";

std::string made(std::string_view typed, std::string_view more = "") {
    const LoadedDbc dbc(std::string(text) + std::string(more));
    try {
        const auto [frame, roundings] = parse_named_frame(typed, dbc.database);
        return format_id(frame.id, frame.extended) +
               (frame.brs  ? "##1"
                : frame.fd ? "##0"
                           : "#") +
               to_hex(frame.payload(), "") + (roundings.empty() ? "" : " " + roundings[0]);
    } catch (const UsageError& error) {
        return error.what();
    }
}

}  // namespace

TEST_CASE("a frame is made from numbers, labels and start values") {
    CHECK(made("Drive(Speed=-12.5,Mode=Run)") == "100#83FF01C8");
    CHECK(made(" Drive ( Limit = 0x10, Mode='Slow, (safe)', Speed=+1e2 ) ") == "100#E8030210");
    CHECK(made("Drive(Speed=0,Mode=Unknown)") == "100#000007C8");
    CHECK(made("Drive(Speed=0,Mode=\"5\")") == "100#000003C8");
    CHECK(made("Drive(Speed=0,Mode=5.0)") == "100#000005C8");
    CHECK(made("Paged(Page=1,Heat=-40)") == "101#0100");
    CHECK(made("Shared(Word=258)") == "102#0201");
    CHECK(made("Shared(Word=258,Low=2)") == "102#0201");
    CHECK(made("Wide(Gain=0.1)") == "103##0CDCCCC3D0000000000000000");
    CHECK(made("Wide(Gain=0)", "BA_DEF_DEF_ \"CANFD_BRS\" \"1\";").starts_with("103##1"));
    CHECK(made("Cruise(On=1)") == "18FEF1FE#FDFFFFFFFFFFFFFF");
}

TEST_CASE("a number between two steps becomes the nearer one, and that is said") {
    CHECK(made("Drive(Speed=0.26,Mode=0)") ==
          "100#030000C8 Drive: Speed=0.26 becomes 0.3, the nearest value it can have");
    CHECK(made("Paged(Page=0,Load=100)").starts_with("101#00FF Paged: Load=100 becomes 100.0110"));
    CHECK(made("Paged(Page=0,Load=100.011)") == "101#00FF");
}

TEST_CASE("no value is clamped") {
    CHECK(made("Drive(Speed=100.01,Mode=0)") ==
          "Drive: Speed: '100.01' is outside its range, -100 to 100");
    CHECK(made("Drive(Speed=0,Mode=7)") == "Drive: Mode: '7' is outside its range, 0 to 5");
    for (const std::string number :
         {"256", "255.2", "-1", "-0.2", "1e999", "18446744073709551616"}) {
        CHECK(made("Drive(Speed=0,Mode=0,Limit=" + number + ")") ==
              "Drive: Limit: '" + number + "' does not fit its 8 bits, which hold 0 to 255");
    }
    CHECK(made("Wide(Gain=1e39)") == "Wide: Gain: '1e39' does not fit a float of 32 bits");
}

TEST_CASE("no value is made up") {
    CHECK(made("Drive()") ==
          "Drive: give Speed and Mode, for which the database has no valid start value");
    CHECK(made("Paged(Heat=1)") ==
          "Paged: give Page, for which the database has no valid start value");
    CHECK(made("Shared(Low=1)") ==
          "Shared: give Word, for which the database has no valid start value");
    CHECK(made("Paged(Page=0,Heat=1)") ==
          "Paged: Heat is present only with another value of its multiplexer, such as Page=1");
    CHECK(made("Shared(Word=258,Low=3)") ==
          "Shared: Word=258 and Low=3 overlap, and need different bits");
    CHECK(made("Drive(Speed=0,Mode=1.4)").ends_with("is not one of its values; the nearest is 1"));
    CHECK(made("Drive(Speed=0,Mode=Spare)").ends_with("both 4 and 6; give the number"));
    CHECK(made("Drive(Speed=0,Mode=5)").starts_with("Drive: Mode: '5' is also the label of 3"));
    CHECK(made("Drive(Speed=1,5,Mode=0)") == "Drive: '5' is not SIGNAL=VALUE");
    CHECK(made("Drive(Speed=,Mode=0)") == "Drive: Speed: '' is not a number");
    CHECK(made("Wide(Gain=nan)") == "Wide: Gain: 'nan' is not a number");
    CHECK(made("Drive(Speed=1,Speed=2)") == "Drive: Speed is given twice");
    CHECK(made("Drive(speed=1)") == "Drive: it has no signal 'speed'; did you mean Speed?");
    CHECK(made("Driv()") == "the database has no message 'Driv'; did you mean Drive?");
    CHECK(made("Drive(Speed=1,Mode=0").ends_with("is not MESSAGE(SIGNAL=VALUE,...)"));
    CHECK(made("Drive()", "BO_ 5 Drive: 0 X").starts_with("two messages are called Drive"));
}

TEST_CASE("a file's default start value counts, unless an offset turns its 0 into something else") {
    constexpr std::string_view zero = "BA_DEF_DEF_ \"GenSigStartValue\" 0;\n";
    CHECK(made("Drive()", zero) == "100#000000C8");
    CHECK(made("Paged()", zero) == "101#0000");
    CHECK(made("Paged(Page=1)", zero).starts_with("Paged: give Heat"));
    CHECK(made("Drive()", std::string(zero) + "BA_ \"GenSigStartValue\" SG_ 256 Mode x;")
              .starts_with("Drive: give Mode"));
}
