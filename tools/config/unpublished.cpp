#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/reader.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "io/file.hpp"
#include "provision/at/configurator.hpp"
#include "provision/listening.hpp"
#include "provision/replay.hpp"
#include "text/encoding.hpp"

namespace canfdcom::config {
namespace {

/// A device that comes with a command set has its own escape and line end.
at::Options session_of(const Options& options) {
    const auto built_in =
        options.device != nullptr ? at::built_in_set(*options.device) : std::nullopt;
    at::Options session = built_in.value_or(at::CommandSet{}).session_options(options.device);
    session.escape = options.escape.value_or(session.escape);
    session.line_end = options.line_end.value_or(session.line_end);
    session.stay = options.stay;
    session.timeout = options.timeout.value_or(session.timeout);
    return session;
}

at::Commands commands_of(const Options& options, at::Escape escape) {
    at::Commands commands;
    if (!options.script.empty()) {
        commands = at::read_script(name_of_input(options.script),
                                   read_file(options.script, at::largest_script));
    }
    for (std::size_t i = 0; i < options.commands.size(); ++i)
        commands.push_back({fmt::format("command {}", i + 1), options.commands[i]});
    if (commands.empty())
        throw UsageError("there is no command to send; give one, or --script FILE");
    commands = at::expand(std::move(commands), options.variables);
    at::check_order(commands, escape);
    return commands;
}

void print_reply(const Options& options, const at::Command& command, const at::Reply& reply) {
    std::string text;
    for (const std::string& line : reply.lines)
        text += (options.json ? to_utf8(line) : escape_controls(to_utf8(line))) + "\n";
    if (options.json) {
        if (!text.empty()) text.pop_back();
        text = to_json(Facts{{"command", command.text},
                             {"ok", reply.verdict == at::Reply::Verdict::ok},
                             {"reply", text}});
    }
    print_report(text);
}

replay::Steps steps_of(const Options& options) {
    InputFile file(options.capture);
    replay::Recorder recorder(file.name());
    CaptureReader reader(options.capture_options, recorder);
    for (ByteView block = file.read(); !block.empty(); block = file.read()) reader.feed(block);
    reader.finish();
    replay::Steps steps = recorder.finish();
    for (const Message& note : recorder.notes()) say(note);
    for (const std::size_t number : options.waived) {
        if (number > steps.size()) {
            throw UsageError(fmt::format("--waive: the capture has only {}, so there is no step {}",
                                         count_of(steps.size(), "step"), number));
        }
        steps[number - 1].waived = true;
    }
    return steps;
}

void list_steps(const Options& options, const replay::Steps& steps) {
    std::uint32_t number = 0;
    for (const replay::Step& step : steps) {
        const std::string sent = to_hex(step.request());
        const std::string answer = to_hex(step.answer);
        ++number;
        print(options.json ? to_json(Facts{{"step", number}, {"sent", sent}, {"expected", answer}})
                           : fmt::format("step {}: send {}\nstep {}: expect {}{}\n", number, sent,
                                         number, answer.empty() ? "nothing" : answer,
                                         step.waived ? " (waived)" : ""));
    }
}

void print_result(const Options& options, std::uint32_t number, const replay::Result& result) {
    constexpr std::array<const char*, 3> names = {"same", "waived", "differs"};
    const std::string name = names[static_cast<std::size_t>(result.verdict)];
    const std::string answer = to_hex(result.answer);
    const bool shows_answer = result.verdict == replay::Result::Verdict::waived;
    print_report(
        options.json
            ? to_json(Facts{{"step", number}, {"result", name}, {"received", answer}})
            : fmt::format("step {}: {}{}\n", number, name, shows_answer ? ": " + answer : ""));
}

}  // namespace

ExitStatus run_at(const Options& options) {
    const at::Options session = session_of(options);
    const at::Commands commands = commands_of(options, session.escape);
    const SerialLine line = present_line(options, options.device).serial;
    if (options.dry_run) {
        for (const at::Command& command : commands)
            print(options.json ? to_json(Facts{{"command", command.text}}) : command.text + "\n");
        return ExitStatus::done;
    }
    say(session.escape == at::Escape::none ? configuration_mode_reminder(options.device)
                                           : std::string(at::escape_reminder));
    PortLink link(options.port, line);
    at::run(link, commands, session, [&](const at::Command& command, const at::Reply& reply) {
        print_reply(options, command, reply);
    });
    return ExitStatus::done;
}

ExitStatus run_replay(const Options& options) {
    const replay::Steps steps = steps_of(options);
    const SerialLine line = present_line(options, options.device).serial;
    if (options.dry_run) {
        list_steps(options, steps);
        return ExitStatus::done;
    }
    if (options.port.empty()) throw UsageError("no port is named; give one, or --dry-run");
    say(configuration_mode_reminder(options.device));
    PortLink link(options.port, line);
    listen_for(link, 100ms);  // Discards a greeting, which is not an answer.
    for (std::uint32_t number = 1; number <= steps.size(); ++number) {
        const replay::Step& step = steps[number - 1];
        const Duration next_pause =
            number < steps.size() ? steps[number].bursts[0].pause : Duration{};
        const replay::Result result =
            replay::play(link, step, next_pause, options.timeout.value_or(2s));
        print_result(options, number, result);
        if (result.verdict != replay::Result::Verdict::differs) continue;
        throw IoError(fmt::format(
            "{}:{}: step {} of {}: {}\n{}", name_of_input(options.capture), step.line, number,
            steps.size(), replay::describe_difference(step, result.answer),
            result.answer.empty()
                ? "check the baud rate, and that the converter is in configuration mode"
                : fmt::format("if this answer differs from unit to unit, give --waive {}",
                              number)));
    }
    return ExitStatus::done;
}

}  // namespace canfdcom::config
