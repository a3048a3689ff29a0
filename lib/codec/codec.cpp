#include "codec/codec.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {

std::string describe(const Damage& damage) {
    std::string text;
    if (damage.length > 0) text = fmt::format("skipped {}: ", count_of(damage.length, "byte"));
    text += damage.reason;
    if (damage.is_suspect) text += "; this record is suspect: " + to_hex(damage.start.bytes);
    if (damage.suspects_previous) text += "; the frame before this slip is suspect";
    return text;
}

}  // namespace canfdcom
