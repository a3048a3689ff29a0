#include "base/format.hpp"
#include "base/strings.hpp"
#include "commands.hpp"
#include "io/file.hpp"

namespace canfdcom::config {

ExitStatus run_layout(const Options& options) {
    const Settings settings = options.line.resolve();
    if (settings.mode != nullptr && settings.mode->as_layout) {
        const Conversion conversion = settings.conversion(Role::analyst);
        require_complete(conversion);
        print(settings.mode->as_layout(conversion));
        return ExitStatus::done;
    }
    std::vector<std::string> names;
    for (const Mode* mode : all_modes()) {
        if (mode->as_layout) names.push_back(mode->name);
    }
    throw UsageError(fmt::format(
        "{}give --mode {}",
        settings.mode != nullptr ? settings.mode->name + " has no built-in layout; " : "",
        list_of(names)));
}

}  // namespace canfdcom::config
