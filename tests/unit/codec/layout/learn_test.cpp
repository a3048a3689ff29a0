#include "codec/learn/learn.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "codec/layout/layout_mode.hpp"
#include "random_layout.hpp"

namespace canfdcom::test {
namespace {

constexpr std::size_t records = 400;

struct Score {
    std::size_t right = 0;
    std::size_t settled = 0;
};

/// The capture starts inside its first record, and one in four ends inside its last.
Score learn_layouts(std::uint32_t first_seed, std::uint32_t count, std::size_t known_count) {
    Score score;
    for (std::uint32_t seed = first_seed; seed < first_seed + count; ++seed) {
        Dice dice(seed);
        const layout::Layout truth = make_layout(dice, false);
        const Recording recording =
            record_traffic(truth, static_cast<Traffic>(seed % 3), records, dice);
        Sample sample{.bytes = recording.joined()};
        sample.bytes.erase(sample.bytes.begin(),
                           sample.bytes.begin() + dice.below(recording.records[0].size()));
        const bool is_end_cut = dice.one_in(4);
        if (is_end_cut) {
            sample.bytes.resize(sample.bytes.size() - 1 -
                                dice.below(recording.records.back().size() - 1));
        }
        Frames known;
        while (known.size() < known_count)
            known.push_back(recording.frames[1 + dice.below(records - 2)]);

        const std::optional<learn::Lesson> lesson = learn::learn({&sample, 1}, known);
        if (!lesson) continue;
        const Mode mode = mode_of("learnt", lesson->layout);
        const Frames read = decode({&mode}, Flow::from_can, {sample.bytes}).frames;
        const auto whole = std::span{recording.frames}.subspan(1, records - (is_end_cut ? 2 : 1));
        const auto found = std::ranges::search(read, whole);
        const bool is_right =
            !found.empty() && found.begin() - read.begin() <= 1 && read.size() <= records;
        INFO("seed ", seed, "\n", to_toml(truth), "\n", to_toml(*lesson));
        CHECK((is_right || !lesson->questions.empty()));
        CHECK(lesson->layout.is_receive_only);
        score.right += is_right ? 1 : 0;
        score.settled += is_right && lesson->questions.empty() ? 1 : 0;
    }
    MESSAGE("of ", count, " layouts ", score.right, " are right, and ", score.settled,
            " of those have no question");
    return score;
}

}  // namespace

TEST_CASE("learn: six known frames give nine of ten layouts, and no wrong one is certain") {
    const Score score = learn_layouts(1000, 40, 6);
    CHECK(score.right >= 36);
    CHECK(score.settled >= 34);
}

TEST_CASE("learn: without known frames no wrong layout is certain" * doctest::test_suite("long")) {
    CHECK(learn_layouts(2000, 6, 0).right >= 1);
}

TEST_CASE("learn at length" * doctest::skip()) {
    CHECK(learn_layouts(3000, 600, 6).right >= 540);
}

TEST_CASE("learn: noise has no records" * doctest::test_suite("long")) {
    Dice dice(1);
    for (const std::size_t size : {0, 1, 30, 300, 6000}) {
        const Sample noise{.bytes = dice.bytes(size)};
        CHECK_FALSE(learn::learn({&noise, 1}, {}).has_value());
        CHECK_FALSE(learn::has_records({&noise, 1}));
    }
    const Sample zeros{.bytes = Bytes(3000)};
    CHECK_FALSE(learn::learn({&zeros, 1}, {}).has_value());
}

}  // namespace canfdcom::test
