#pragma once

#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/time.hpp"
#include "codec/codec.hpp"

// Patterns for lines of text that hold a frame, such as `{time} {direction} {id} {data}`.
// canfdcom-layout(5) lists the placeholders.

namespace canfdcom::layout {

/// What holds for every frame of a pattern, where no placeholder says it.
struct FrameType {
    std::optional<bool> extended{};  // by default, if the ID is above 7FF
    std::optional<bool> remote{};    // by default no
    std::optional<bool> fd{};        // by default, if there are more than 8 bytes
    std::optional<bool> brs{};       // by default no

    bool operator==(const FrameType&) const = default;
};

/// What a line says. The views point into the line.
struct LineValues {
    Frame frame;
    std::optional<Duration> time;
    bool is_time_of_day = false;  // the time starts again at midnight
    Direction direction = Direction::unknown;
    std::string_view date;
    std::string_view bus;
};

struct LineMatch {
    /// Each is a better answer than those before it.
    enum class Verdict {
        no_fit,      // the line has another shape
        other_type,  // it has the shape, but contradicts the FrameType; a later pattern may take it
        wrong,       // it has the shape, and its values make no frame
        frame,
    };

    Verdict verdict = Verdict::no_fit;
    std::string_view reason{};  // a literal, unless the verdict is frame
    std::size_t column = 0;     // of the fault, from 0; with no_fit, how far the pattern got

    bool fits() const { return verdict != Verdict::no_fit; }
    bool is_frame() const { return verdict == Verdict::frame; }
};

/// A piece of a pattern: a placeholder, a space, or text that stands for itself.
struct LineStep {
    enum class Kind : Byte {
        literal,
        space,
        id,
        length,
        dlc,
        data,
        extended,
        remote,
        fd,
        brs,
        time,
        date,
        direction,
        bus,
        word,
        text,
    };

    enum class Form : Byte {
        usual,
        digits,  // exactly `digits` of them; for data, in each byte
        sized,   // three digits are a standard ID, and eight an extended one
        decimal,
        joined,
        milliseconds,
        microseconds,
        clock,
        packed,  // HHMMSS, then decimals
    };

    Kind kind = Kind::literal;
    Form form = Form::usual;
    Byte digits = 0;
    std::string text{};  // the literal, or the word by which a flag says no
    std::string yes{};   // the word by which a flag says yes
};

class LinePattern {
public:
    static constexpr std::size_t longest_pattern = 256;
    static constexpr std::size_t most_steps = 64;

    /// A longer line fits no pattern.
    static constexpr std::size_t longest_line = 1024;

    /// Throws a UsageError that says what is wrong with `text`; the caller adds the place.
    explicit LinePattern(std::string_view text, const FrameType& type = {});

    /// A pattern for lines that hold no frame. It needs no `{id}`, and only fits() has a meaning.
    static LinePattern without_frame(std::string_view text);

    /// `line` is without its end. Blanks at its edges do not count. Allocates nothing.
    LineMatch match(std::string_view line, LineValues& values) const;

    /// Labels the parts of a line that fits.
    Fields explain(std::string_view line) const;

    /// Writes at most longest_line characters, and returns the end. The pattern may be unable to
    /// carry the frame, so the caller must read the line back.
    char* write(const LineValues& values, char* out) const;

    const std::string& text() const { return text_; }
    const FrameType& type() const { return type_; }
    std::span<const LineStep> steps() const { return steps_; }
    bool has(LineStep::Kind kind) const { return (kinds_ >> std::to_underlying(kind) & 1) != 0; }

private:
    LinePattern() = default;
    void parse(std::string_view text);
    void add(LineStep step);

    std::string text_;
    FrameType type_;
    std::vector<LineStep> steps_;
    unsigned kinds_ = 0;  // a bit for each kind among the steps
};

/// The result of the first pattern that fits, or else of the one that got furthest.
LineMatch match_first(std::span<const LinePattern> patterns, std::string_view line,
                      LineValues& values);

/// The direction that a whole word of `{direction}` names: `R`, `Tx`, `Receive`, `<<`.
Direction direction_named(std::string_view word);

}  // namespace canfdcom::layout
