#include "cli/completion.hpp"

#include <algorithm>
#include <array>

#include "base/strings.hpp"
#include "base/values.hpp"
#include "cli/file_arguments.hpp"
#include "devices/table.hpp"
#include "io/device_names.hpp"
#include "settings/device.hpp"

namespace canfdcom {
namespace {

using Item = Syntax::Item;

constexpr auto usual_bitrates = std::to_array<std::uint32_t>(
    {10'000, 20'000, 50'000, 100'000, 125'000, 250'000, 500'000, 800'000, 1'000'000});
constexpr auto usual_data_bitrates =
    std::to_array<std::uint32_t>({1'000'000, 2'000'000, 4'000'000, 5'000'000});
constexpr auto usual_bauds = std::to_array<std::uint32_t>(
    {4800, 9600, 19'200, 38'400, 57'600, 115'200, 230'400, 460'800, 921'600, 2'000'000});

bool has_flag(const Item& item, std::string_view flag) {
    return std::ranges::contains(item.flags, flag);
}

/// Follows the words before the cursor.
struct Position {
    const Syntax* command;
    const Item* option = nullptr;  // that waits for its value
    const Device* device = nullptr;
    std::size_t arguments = 0;
    bool options_ended = false;

    bool is_flag(std::string_view word) const {
        return option == nullptr && !options_ended && word.starts_with('-');
    }

    /// Returns the value in `--flag=value` or `-fvalue`, and leaves the option waiting for it.
    std::optional<std::string_view> take_flag(std::string_view word) {
        const bool is_long = word.starts_with("--");
        const std::string_view flag = word.substr(0, is_long ? word.find('=') : 2);
        for (const Item& item : command->options) {
            if (has_flag(item, flag) && !item.value_name.empty()) option = &item;
        }
        if (option == nullptr || flag == word) return std::nullopt;
        return word.substr(flag.size() + (is_long ? 1 : 0));
    }

    void pass(std::string_view word) {
        if (option != nullptr) {
            for (const Device& known : listed(device_table())) {
                if (has_flag(*option, "--device") && known.name == word) device = &known;
            }
            option = nullptr;
        } else if (is_flag(word) && word != "-") {
            options_ended = word == "--";
            if (const auto value = take_flag(word)) pass(*value);
        } else if (const auto found = std::ranges::find(command->subcommands, word, &Syntax::name);
                   found != command->subcommands.end()) {
            command = &*found;
        } else {
            ++arguments;
        }
    }

    const Item* argument() const {
        if (arguments < command->arguments.size()) return &command->arguments[arguments];
        return command->last_argument_repeats ? &command->arguments.back() : nullptr;
    }
};

/// Collects what can follow the start of a word.
class Offers {
public:
    Offers(std::string_view word, const Device* device) : rest_(word), device_(device) {}

    /// What is offered from now on follows this many more characters of the word.
    void skip(std::size_t count) {
        lead_ += rest_.substr(0, count);
        rest_.remove_prefix(count);
    }

    void add(std::string_view word, std::string_view help = {}) {
        if (!word.starts_with(rest_)) return;
        lines_.append(lead_).append(word);
        if (!help.empty()) lines_ += '\t';
        for (const char c : help) lines_ += c == '\n' ? ' ' : c;
        lines_ += '\n';
    }

    void add_values(const Item& item) {
        const std::string& name = item.value_name;
        if (is_file_value(name)) {
            files_ = true;
        } else if (name.contains('|')) {
            for (const std::string_view choice : split(name, '|')) add(choice);
        } else if (has_flag(item, "--device")) {
            for (const Device& device : listed(device_table())) add(device.name, device.product);
        } else if (has_flag(item, "--iface")) {
            add_interfaces();
        } else if (name == "MODE") {
            add_modes();
        } else if (name == "RATE") {
            add_rates(item);
        } else if (name == "PORT") {
            add_ports();
        } else if (name == "BUS") {
            add_buses();
        }
    }

    std::string answer() const { return (files_ ? "files\n" : "words\n") + lines_; }

private:
    bool skip_prefix(std::string_view prefix) {
        if (!rest_.starts_with(prefix)) return false;
        skip(prefix.size());
        return true;
    }

    void add_modes() {
        for (const Mode* mode : all_modes()) {
            if (device_ == nullptr || device_->has_mode(*mode)) add(mode->name);
        }
    }

    void add_rates(const Item& item) {
        if (has_flag(item, "--data-bitrate")) {
            for (const std::uint32_t rate : usual_data_bitrates) add(format_rate(rate));
            return;
        }
        const bool is_baud = has_flag(item, "--baud");
        std::span<const std::uint32_t> rates = usual_bitrates;
        if (is_baud) rates = usual_bauds;
        const Rates* limits = nullptr;
        if (device_ != nullptr) limits = is_baud ? &device_->bauds : &device_->bitrates;
        if (limits != nullptr && !limits->listed.empty()) rates = limits->listed;
        for (const std::uint32_t rate : rates) {
            if (limits != nullptr && !limits->allows(rate)) continue;
            add(is_baud ? std::to_string(rate) : format_rate(rate));
        }
    }

    void add_ports() {
        if (skip_prefix("pty:")) {
            files_ = true;
        } else if (!rest_.contains(':') || rest_.starts_with('/')) {
            for (const std::string& path : serial_port_paths()) add(path);
            add("tcp://", "Connect to HOST:PORT");
            add("listen://", "Wait for a connection at [HOST:]PORT");
            add("udp://", "Exchange datagrams with HOST:PORT");
            if (has_pseudo_terminals()) add("pty:", "Make a pseudo-terminal, linked at PATH");
            files_ = lines_.empty();  // a pseudo-terminal's link can be anywhere
        }
    }

    void add_interfaces() {
        for (const std::string& name : can_interface_names()) add(name, "CAN interface");
    }

    void add_buses() {
        if (skip_prefix("slcan:") || skip_prefix("gvret:") || skip_prefix("candump:"))
            return add_ports();
        add_interfaces();
        add("-", "candump lines on stdin and stdout");
        add("slcan:", "Act as an SLCAN adapter at PORT");
        add("gvret:", "Act as a GVRET device at PORT, for SavvyCAN");
        add("candump:", "Exchange log lines at PORT");
    }

    std::string lead_;
    std::string_view rest_;
    const Device* device_;
    std::string lines_;
    bool files_ = false;
};

}  // namespace

std::string complete(const Syntax& tool, std::span<const std::string> words) {
    Position position{&tool};
    std::string_view last;
    for (const std::string& word : words) {
        if (&word == &words.back()) {
            last = word;
        } else {
            position.pass(word);
        }
    }

    Offers offers(last, position.device);
    const auto add_flags = [&] {
        for (const Item& option : position.command->options) {
            for (const std::string& flag : option.flags) offers.add(flag, option.help);
        }
    };
    if (position.is_flag(last)) {
        if (const auto value = position.take_flag(last)) {
            offers.skip(last.size() - value->size());
            offers.add_values(*position.option);
        } else {
            add_flags();
        }
    } else if (const Item* item = position.option ? position.option : position.argument()) {
        offers.add_values(*item);
    } else if (position.command->subcommands.empty()) {
        add_flags();
    } else {
        for (const Syntax& sub : position.command->subcommands) offers.add(sub.name, sub.summary);
    }
    return offers.answer();
}

}  // namespace canfdcom
