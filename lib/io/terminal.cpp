#include "io/terminal.hpp"

#include <cstdlib>

namespace canfdcom {
namespace {

std::string_view environment(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

}  // namespace

bool wants_decoration(StandardStream stream) {
    return understands_escapes(stream) && environment("NO_COLOR").empty() &&
           environment("TERM") != "dumb";
}

}  // namespace canfdcom
