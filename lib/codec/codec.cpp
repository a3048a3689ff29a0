#include "codec/codec.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {

Message describe(const Damage& damage) {
    std::string text;
    if (damage.length > 0) text = fmt::format("skipped {}: ", count_of(damage.length, "byte"));
    text += damage.reason;
    if (damage.is_suspect) text += "; this record may be wrong: " + to_hex(damage.start.bytes);
    if (damage.suspects_previous) text += "; the frame before this place may be wrong";
    return {text, {damage.advice}};
}

}  // namespace canfdcom
