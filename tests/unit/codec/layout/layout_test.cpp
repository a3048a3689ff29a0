#include <doctest/doctest.h>

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "codec/layout/layout_mode.hpp"
#include "codec/modes/table.hpp"
#include "random_layout.hpp"
#include "settings/layout/layout_file.hpp"

namespace canfdcom::test {
namespace {

using layout::Layout;

Layout read(std::string_view text) {
    Problems problems;
    const std::optional<Layout> result = layout::read_layout("file", as_bytes(text), problems);
    throw_if_any(problems);
    return result.value();
}

std::string first_fault(std::string_view parts, std::string_view more = {}) {
    Problems problems;
    const std::string text = fmt::format("format = 1\nrecord = [\n{}\n]\n{}", parts, more);
    CHECK_FALSE(layout::read_layout("file", as_bytes(text), problems).has_value());
    return problems.empty() ? "none" : to_message(problems[0]).to_string();
}

struct Recovery {
    std::size_t lost = 0;
    std::size_t wrong = 0;
};

/// Drops or adds 1 to 3 bytes in every 20th record.
Recovery recover(const Conversion& conversion, Traffic traffic, std::uint32_t seed) {
    Dice dice(seed);
    Frames sent;
    std::vector<Bytes> records;
    for (const Frame& frame : make_traffic(traffic, false, 4000, dice)) {
        const Encoded encoded = encode(conversion, Flow::from_can, {frame});
        if (encoded.refusals.empty()) sent.push_back(frame);
        if (encoded.refusals.empty()) records.push_back(encoded.joined());
    }
    std::vector<std::size_t> ends;
    Bytes stream;
    for (std::size_t i = 0; i < records.size(); ++i) {
        Bytes& record = records[i];
        const Bytes noise = dice.bytes(1 + dice.below(3));
        const auto at = record.begin() + dice.below(record.size() - noise.size() + 1);
        if (i % 40 == 10) record.erase(at, at + std::ssize(noise));
        if (i % 40 == 30) record.insert(at, noise.begin(), noise.end());
        append(stream, record);
        ends.push_back(stream.size());
    }
    const Decoded decoded = decode(conversion, Flow::from_can, {stream});
    Recovery result;
    std::vector<bool> is_found(sent.size());
    for (std::size_t i = 0; i < decoded.frames.size(); ++i) {
        const std::size_t index = std::ranges::upper_bound(ends, decoded.middles[i]) - ends.begin();
        is_found[index] = sent[index] == decoded.frames[i];
        result.wrong += is_found[index] ? 0 : 1;
    }
    for (std::size_t i = 0; i < sent.size(); ++i)
        result.lost += !is_found[i] && i % 20 != 10 ? 1 : 0;
    return result;
}

}  // namespace

TEST_CASE("layout: random layouts go through their file, and carry frames both ways") {
    for (std::uint32_t seed = 0; seed < 300; ++seed) {
        Dice dice(seed);
        const Layout made = make_layout(dice, true);
        const std::string text = to_toml(made);
        INFO(text);
        REQUIRE(to_toml(read(text)) == text);
        const Mode mode = mode_of("random", read(text));
        const Conversion conversion{.mode = &mode, .role = static_cast<Role>(seed % 3)};

        // A frame is either refused or read back.
        Frames frames = make_traffic(Traffic::random, true, 60, dice);
        const Encoded encoded = encode(conversion, Flow::to_can, frames);
        for (std::size_t i = encoded.refusals.size(); i-- > 0;)
            frames.erase(frames.begin() + static_cast<std::ptrdiff_t>(encoded.refusals[i].tag));
        REQUIRE(decode(conversion, Flow::to_can, encoded.serial_frames, &dice).frames == frames);

        const Recording recording = record_traffic(made, Traffic::random, 40, dice);
        const Decoded whole = decode(conversion, Flow::from_can, {recording.joined()});
        REQUIRE(whole.frames == recording.frames);
        REQUIRE(whole.damages.empty());
        const Fields fields = mode.explain(conversion, Flow::from_can, recording.records[0]);
        REQUIRE(fields.back().start + fields.back().size == recording.records[0].size());
    }
}

TEST_CASE("layout: damaged bytes give the same result however they are cut") {
    for (std::uint32_t seed = 0; seed < 200; ++seed) {
        Dice dice(seed);
        const Layout made = make_layout(dice, true);
        INFO(to_toml(made));
        const Mode mode = mode_of("random", made);
        const Conversion conversion{.mode = &mode, .role = static_cast<Role>(seed % 3)};
        Bytes bytes = record_traffic(made, Traffic::repetitive, 30, dice).joined();
        for (int i = 0; i < 4; ++i) {
            bytes[dice.below(bytes.size())] ^= static_cast<Byte>(1U << dice.below(8));
            bytes.erase(bytes.begin() + dice.below(bytes.size()));
        }
        const Decoded whole = decode(conversion, Flow::from_can, {bytes});
        const Decoded cut = decode(conversion, Flow::from_can, {bytes}, &dice);
        REQUIRE(whole.frames == cut.frames);
        REQUIRE(whole.damages == cut.damages);
        REQUIRE(whole.accounted == bytes.size());
    }
}

TEST_CASE("layout: the printed layout of a mode has the same bytes as the mode") {
    for (const Mode* built_in : all_modes()) {
        if (!built_in->as_layout) continue;
        INFO(built_in->name);
        const Conversion original = complete_conversion(built_in);
        const Mode mode = mode_of("printed", read(built_in->as_layout(original)));
        for (const Flow flow : {Flow::from_can, Flow::to_can}) {
            Dice dice(1);
            const Frames frames = make_traffic(Traffic::random, original, 500, dice);
            const Encoded encoded = encode(original, flow, frames);
            REQUIRE(encoded.refusals.empty());
            CHECK(encode({&mode}, flow, frames).serial_frames == encoded.serial_frames);
            CHECK(decode({&mode}, flow, {encoded.joined()}, &dice).frames == frames);
        }
    }
}

TEST_CASE("damage: layouts") {
    const auto as_layout = [](const Mode& mode) {
        return mode_of(mode.name, read(mode.as_layout({})));
    };
    const Mode usbcan = as_layout(modes::usbcan);
    const Mode fixed13 = as_layout(modes::fixed13);
    for (const Traffic traffic : {Traffic::random, Traffic::repetitive, Traffic::j1939}) {
        const Recovery own = recover({&modes::usbcan}, traffic, 1);
        const Recovery described = recover({&usbcan}, traffic, 1);
        CHECK(described.lost <= own.lost);
        CHECK(described.wrong <= own.wrong);
        for (const Mode* mode :
             {&modes::gvret, &modes::zqwl, &modes::can_serial, &modes::maerklin, &fixed13}) {
            const Recovery host = recover({.mode = mode, .role = Role::host}, traffic, 1);
            MESSAGE(mode->name, ", traffic ", static_cast<int>(traffic), ": ", host.lost, " lost, ",
                    host.wrong, " wrong");
            if (mode->detection) CHECK(host.wrong <= 3);
        }
    }
}

TEST_CASE("layout: a host drops a record that nothing seals if stray bytes follow it") {
    const Bytes bytes = parse_hex_bytes(
                            "F1 00 00000000 23010000 01 11 00 99"
                            "F1 00 00000000 24010000 01 22 00")
                            .value();
    CHECK(spell(decode({&modes::gvret}, Flow::from_can, {bytes}).frames) == "123#11 124#22");
    CHECK(spell(decode({.mode = &modes::gvret, .role = Role::host}, Flow::from_can, {bytes})
                    .frames) == "124#22");
}

TEST_CASE("layout: a fault in the file is named with its line") {
    const std::string id = "{ size = 4, id = 'all' },\n";
    const std::string length = "{ size = 1, length = 'all' },\n";
    const std::string exact = "{ data = 'exact' },\n";
    const std::vector<std::array<std::string, 2>> cases = {
        {"{ size = 1, id = '10-0' }, { data = 8 }",
         "file:3: part 1: id has bit 10, but the number has only the bits 7 to 0"},
        {"{ size = 4, id = 'all', remote = 30 }, { data = 8 }",
         "file:3: part 1: id and remote overlap in bit 30"},
        {length + exact, "file:2: record: no part has the field id"},
        {id + exact + length,
         "file:4: part 2: the size depends on the length in part 3, which comes later"},
        {"{ size = 2, id = 'all', if-extended = { size = 4 } },\n{ size = 1, extended = 0 }, { "
         "data = 8 }",
         "file:3: part 1: the size depends on extended in part 2, which comes later"},
        {id + length + exact + "{ size = 1, remote = 0 }",
         "file:5: part 3: the size depends on remote in part 4, which comes later"},
        {id + exact, "file:4: part 2: exact data needs a part with the field length or dlc"},
        {id + id + "{ data = 8 }", "file:4: part 2: part 1 has the field id already"},
        {id + "{ data = 8 },\n{ check = 'xor', covers = [1, 3] }",
         "file:5: part 3: a check cannot cover itself or a later check"},
        {id + "{ data = 8 },\n{ size = 2, time = 'all' }",
         "file:5: part 3: a time needs a unit, and only a time has one"},
        {id + "{ size = 1, lenght = 'all' }",
         "file:4: part 2: unknown key 'lenght'; did you mean length?"},
        {"{ size = 4, id = '0-28' }", "file:3: id: write the higher bit first: \"28-0\""},
        {"{ constant = 0xAA }", "file:3: constant: give hex bytes in quotes, such as \"AA 55\""},
        {id + "{ data = 8 }, { ignore = 250 }", "file:2: record: a record has at most 256 bytes"},
    };
    for (const auto& [parts, fault] : cases) CHECK(first_fault(parts) == fault);
    CHECK(first_fault(id + "{ data = 8 }", "escape = { byte = 'A5', before = 'AA' }")
              .starts_with("file:6: escape: before must have A5 too"));
}

}  // namespace canfdcom::test
