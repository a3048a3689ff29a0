#include "cli/inputs.hpp"

#include "base/error.hpp"
#include "cli/messages.hpp"

namespace canfdcom {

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
