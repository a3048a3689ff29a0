#include "cli/inputs.hpp"

#include "base/error.hpp"
#include "cli/messages.hpp"

namespace canfdcom {

void declare_channel(Command& command, std::string& channel) {
    command.option(
        "--channel", "NAME", [&channel](const std::string& name) { channel = name; },
        "The bus to take from a CAN log that holds several, by its name or number");
}

bool for_each_input(const std::vector<std::string>& inputs,
                    const std::function<void(const std::string&)>& read) {
    bool all_read = true;
    for (const std::string& input : inputs.empty() ? std::vector<std::string>{"-"} : inputs) {
        try {
            read(input);
        } catch (const WriteError&) {
            throw;
        } catch (const IoError& error) {
            say(error.what());
            all_read = false;
        }
    }
    return all_read;
}

}  // namespace canfdcom
