// A script gives single printable lines, and only an OK lets the next one go out.

#include "base/error.hpp"
#include "base/strings.hpp"
#include "fuzzed_link.hpp"
#include "provision/at/session.hpp"
#include "require.hpp"

namespace canfdcom::at {
namespace {

void read_as_script(ByteView content) {
    Commands commands;
    try {
        commands =
            expand(read_script("script", content), {{"A", "${B}"}, {"B", "1\r\n"}, {"C", ""}});
    } catch (const UsageError& error) {
        require(std::string_view(error.what()).starts_with("script:"), "a refusal names the line");
    }
    for (const Command& command : commands) {
        require(std::ranges::all_of(command.text, is_printable), "a command is one plain line");
        require(command.text.size() <= longest_command, "a command is within the limit");
    }
}

void take_as_replies(FuzzedDataProvider& input) {
    const Options options{.escape = static_cast<Escape>(input.ConsumeIntegralInRange(0, 2))};
    FuzzedLink link(input);
    bool failed = false;
    try {
        run(link, {{"1", "AT+A"}, {"2", "AT+B"}}, options, [&](const Command&, const Reply& reply) {
            require(!failed, "no command follows a failure");
            failed = reply.verdict != Reply::Verdict::ok;
            require(failed || to_lower(as_text(link.said)).contains("ok"), "success needs an OK");
        });
        require(!failed, "a failure is thrown");
    } catch (const IoError&) {
        require(link.now() < Instant{60s}, "the session ends in time");
    }
}

}  // namespace
}  // namespace canfdcom::at

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::at::read_as_script({data, size});
    FuzzedDataProvider input(data, size);
    canfdcom::at::take_as_replies(input);
    return 0;
}
