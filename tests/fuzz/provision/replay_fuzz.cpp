// A replay calls an answer the same only if it is, and sends nothing but the capture's bytes.

#include "fuzzed_link.hpp"
#include "provision/replay.hpp"
#include "require.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    using namespace canfdcom::replay;
    FuzzedDataProvider input(data, size);
    const auto some_bytes = [&] {
        return input.ConsumeBytes<Byte>(input.ConsumeIntegralInRange<std::size_t>(0, 40));
    };
    const Step step{.bursts = {{0ms, {0x5A}}, {50ms, some_bytes()}},
                    .answer = some_bytes(),
                    .waived = input.ConsumeBool()};
    FuzzedLink link(input);
    const Result result = play(link, step, 100ms, 2s);

    require(result.answer == link.said, "all that was said is looked at");
    require((result.verdict == Result::Verdict::same) == (link.said == step.answer),
            "only the recorded answer is the same");
    require(result.verdict != Result::Verdict::waived || (step.waived && !link.said.empty()),
            "silence is never waived");
    for (std::size_t i = 0; i < link.writes.size(); ++i)
        require(link.writes[i] == step.bursts.at(i).bytes, "what is sent was recorded");
    if (result.verdict == Result::Verdict::differs)
        require(!describe_difference(step, result.answer).empty(), "a difference can be shown");
    return 0;
}
