// The input is a command set, then a zero byte, then what the device answers. A set is refused with
// its line, or sends only plain commands, and none after a silence.

#include "base/error.hpp"
#include "base/strings.hpp"
#include "devices/table.hpp"
#include "fuzzed_link.hpp"
#include "provision/at/configurator.hpp"
#include "provision/check.hpp"
#include "provision/profile_writer.hpp"
#include "require.hpp"

namespace canfdcom::at {
namespace {

void talk(const Configurator& configurator, const std::string& profile_text, ByteView answers) {
    const Settings profile =
        check_profile(device_table(), "profile", as_bytes(profile_text), nullptr, true).settings;
    FuzzedDataProvider input(answers.data(), answers.size());
    FuzzedLink link(input);
    try {
        UnitReport report{"port", configurator.settings_to_write(profile)};
        configurator.dry_run(profile, {});
        configurator.apply(link, {}, profile, report);
        for (const SettingReport& setting : report.settings) {
            require(setting.outcome != Outcome::failed && setting.outcome != Outcome::not_sent,
                    "success leaves no key behind");
        }
        configurator.diff(link, {}, profile);
        const std::string text = profile_of({}, Device{}, configurator.read(link, {}).settings);
        for (const Problem& fault :
             check_profile(device_table(), "read", as_bytes(text), nullptr, true).report.faults)
            require(fault.reason.empty(), "what is read is a valid profile");
    } catch (const UsageError&) {
        return;
    } catch (const IoError&) {
        require(!link.said.empty() || link.writes.size() <= 3, "silence ends the conversation");
    }
    for (const Bytes& write : link.writes) {
        const std::string_view command = as_text(write).substr(0, as_text(write).find('\r'));
        require(std::ranges::all_of(command, is_printable) && command.size() + 2 >= write.size(),
                "a command is one plain line");
    }
}

}  // namespace
}  // namespace canfdcom::at

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    const ByteView input{data, size};
    const std::size_t end = std::min(as_text(input).find('\0'), size);
    Problems faults;
    at::CommandSet set = at::read_command_set("set", input.first(end), faults);
    for (const Problem& fault : faults)
        require(fault.origin.place.starts_with("set:"), "a fault names its line");
    if (!faults.empty()) return 0;
    const auto configurator = at::make_configurator(std::move(set));
    for (const char* profile :
         {"can.bitrate = '250k'", "conversion.mode = 'fixed69'", "filter.allow = '1-2'"})
        at::talk(*configurator, profile, input.subspan(std::min(end + 1, size)));
    return 0;
}
