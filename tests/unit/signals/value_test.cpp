#include <random>

#include "loaded_dbc.hpp"
#include "signals/typed_value.hpp"

using namespace canfdcom;

namespace {

Signal scaled(unsigned length, bool is_signed, std::string_view factor, std::string_view offset) {
    Signal signal;
    signal.length = length;
    signal.type = is_signed ? Signal::Type::signed_integer : Signal::Type::unsigned_integer;
    signal.scale = {Decimal::parse(factor).value(), Decimal::parse(offset).value()};
    return signal;
}

/// The bits of a signal from its lowest up, by walking them as the format describes.
std::vector<unsigned> bits_of(const Signal& signal) {
    std::vector<unsigned> bits;
    for (unsigned bit = signal.start_bit; bits.size() < signal.length;) {
        bits.push_back(bit);
        bit = !signal.big_endian ? bit + 1 : bit % 8 == 0 ? bit + 15 : bit - 1;
    }
    if (signal.big_endian) std::ranges::reverse(bits);
    return bits;
}

}  // namespace

TEST_CASE("a value has the digits of its factor and offset") {
    const auto shown = [](std::int64_t raw, std::string_view factor, std::string_view offset) {
        return scaled(64, true, factor, offset).format_value(raw);
    };
    CHECK(shown(521, "0.1", "0") == "52.1");
    CHECK(shown(520, "0.100000", "0") == "52.0");
    CHECK(shown(521, "0.10000000000000001", "0") == "52.1");
    CHECK(shown(-5, "1E-003", "0") == "-0.005");
    CHECK(shown(400, "0.1", "-40") == "0.0");
    CHECK(shown(300, "1", "-273.15") == "26.85");
    CHECK(shown(3, "-2.5e2", "+.5") == "-749.5");
    CHECK(shown(255, "0.392156862745098", "0") == "100");
    CHECK(shown(255, "0.39215686274509803", "-100") == "0");
    CHECK(shown(2, "1e-40", "0") == "2e-40");
}

TEST_CASE("no digit of a 64-bit value is lost") {
    constexpr Raw top = Raw{1} << 63;
    CHECK(scaled(64, false, "1", "0").format_value(~Raw{0}) == "18446744073709551615");
    CHECK(scaled(64, true, "1", "0").format_value(top) == "-9223372036854775808");
    CHECK(scaled(64, false, "1", "1").format_value(~Raw{0}) == "18446744073709551616");
    CHECK(scaled(64, false, "1000", "-7").format_value(~Raw{0}) == "18446744073709551614993");
    CHECK(scaled(64, true, "-0.5", "0.25").format_value(top) == "4611686018427387904.25");
    CHECK(scaled(64, false, "1", "-9223372036854775808").format_value(top + 1) == "1");
    CHECK(scaled(64, false, "1", "-9223372036854775808").format_value(top - 1) == "-1");
}

TEST_CASE("a float has the fewest digits that tell it from its neighbours") {
    Signal signal = scaled(32, false, "1", "0");
    signal.type = Signal::Type::floating;
    CHECK(signal.format_value(0x3DCCCCCD) == "0.1");
    CHECK(signal.format_value(0xFFC00000) == "nan");
    CHECK(signal.format_value(0xFF800000) == "-inf");
    signal.scale = scaled(32, false, "0.1", "1").scale;
    CHECK(signal.format_value(signal.float_bits(52.1)) == "6.21");
    signal.length = 64;
    signal.scale = {};
    CHECK(signal.format_value(0x400921FB54442D18) == "3.141592653589793");
}

TEST_CASE("every length at every start bit reads and writes exactly its own bits") {
    std::mt19937_64 random(1);
    for (unsigned shape = 0; shape < 2 * 16 * 64; ++shape) {
        Signal signal = scaled(shape % 64 + 1, shape % 3 == 0, "1", "0");
        signal.start_bit = shape / 64 % 16;
        signal.big_endian = shape >= 16 * 64;
        const std::vector<unsigned> bits = bits_of(signal);
        REQUIRE(signal.bytes_needed() == std::ranges::max(bits) / 8 + 1);

        Bytes data(signal.bytes_needed());
        for (Byte& byte : data) byte = static_cast<Byte>(random());
        Bytes expected = data;
        const Raw raw = signal.extend(random());
        for (unsigned i = 0; i < signal.length; ++i) {
            Byte& byte = expected[bits[i] / 8];
            byte = static_cast<Byte>((byte & ~(1U << bits[i] % 8)) | (raw >> i & 1) << bits[i] % 8);
        }
        signal.write(data, raw);
        REQUIRE(data == expected);
        REQUIRE(signal.read(data) == raw);
    }
}

TEST_CASE("a value that was printed is typed back as the same bits") {
    std::mt19937_64 random(2);
    const std::array factors = {"1", "-1", "0.1", "0.03125", "-0.25", "1000", "1e-7", "3"};
    const std::array offsets = {"0", "-40", "0.5", "1000000"};
    for (unsigned length = 1; length <= 64; ++length) {
        const Signal signal = scaled(length, random() % 2 == 0, factors[random() % factors.size()],
                                     offsets[random() % offsets.size()]);
        for (const Raw bits :
             {Raw{0}, ~Raw{0}, signal.mask() / 2, signal.mask() / 2 + 1, Raw{random()}}) {
            const TypedValue typed =
                parse_typed_value(signal, signal.format_value(signal.extend(bits)));
            REQUIRE(typed.raw == signal.extend(bits));
            REQUIRE_FALSE(typed.is_rounded);
        }
    }
}

TEST_CASE("texts stay text in CSV and JSON") {
    const LoadedDbc dbc(
        "BO_ 1 M: 5 X\n SG_ A : 0|8@1- (1,0) [0|0] \" =1+1\" X\n SG_ F : 8|32@1- (1,0) [0|0] \"\" "
        "X\n"
        "SIG_VALTYPE_ 1 F : 1;\nVAL_ 1 A -1 \"@a;-b, \\\"c\\\" \\d\x1B[2J\xC2\x9B\";\n");
    Decoded decoded;
    decoded.read(dbc.database.find(1, false), Bytes{0xFF, 0, 0, 0x80, 0xFF});
    StringOutput output;
    write_csv_rows(output, "1.5", decoded);
    CHECK(output.take() ==
          "1.5,M,A,-1, '=1+1,\"'@a;'-b, \"\"c\"\" \\d\\x1B[2J\\xC2\\x9B\"\n1.5,M,F,'-inf,,\n");
    write_json_fields(output, decoded);
    const std::string_view json = R"(,"message":"M","signals":{"A":-1,"F":null},)"
                                  R"("labels":{"A":"@a;-b, \"c\" \\d\\x1B[2J\\xC2\\x9B"})";
    CHECK(output.take() == json);
}
