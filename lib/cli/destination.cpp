#include "cli/destination.hpp"

#include <optional>
#include <utility>

#include "base/error.hpp"
#include "cli/messages.hpp"
#include "io/file.hpp"

namespace canfdcom {

void declare_output(Command& command, std::string& path) {
    const auto set = [&path](const std::string& text) {
        if (text.empty()) throw UsageError("the file name is empty");
        path = text == "-" ? "" : text;
    };
    command.option("-o,--output", "FILE", set, "Write to this file instead of stdout");
    command.mark_as_output("--output");
}

class Destination::LateFile final : public Output {
public:
    explicit LateFile(std::string path) : path_(std::move(path)) {}

    bool is_open() const { return file_.has_value(); }

    OutputFile& open() {
        try {
            return file_ ? *file_ : file_.emplace(path_);
        } catch (const IoError& error) {
            throw WriteError(error.what());  // no other input could be written either
        }
    }

private:
    void deliver(std::string_view block) override {
        open().write(block);
        open().flush();
    }

    std::string path_;
    std::optional<OutputFile> file_;
};

Destination::Destination(const std::string& path) : path_(path) {
    if (path.empty()) {
        output_ = std::make_unique<OutputFile>();
        return;
    }
    auto file = std::make_unique<LateFile>(path);
    file_ = file.get();
    output_ = std::move(file);
}

bool Destination::keeps_old_file() {
    output_->flush();
    if (file_ == nullptr || file_->is_open() || !file_exists(path_)) return false;
    say(path_ + " is left as it was, because there is nothing to write");
    return true;
}

void Destination::overwrite_start(std::string_view bytes) {
    output_->flush();
    if (file_ != nullptr) file_->open().overwrite_start(bytes);
}

void Destination::finish() {
    output_->flush();
    if (file_ != nullptr) file_->open();
}

}  // namespace canfdcom
