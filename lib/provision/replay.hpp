#pragma once

#include "base/link.hpp"
#include "capture/capture.hpp"

namespace canfdcom::replay {

inline constexpr std::size_t most_bytes = std::size_t{1024} * 1024;
inline constexpr std::size_t most_bursts = 20'000;

/// A longer pause is only the user's time between two clicks.
inline constexpr Duration longest_pause = 2s;

/// Bytes that were sent without a break.
struct Burst {
    Duration pause{};  // before them
    Bytes bytes;
};

/// All that was sent up to an answer, and that answer.
struct Step {
    std::uint64_t line = 0;  // where it starts in the capture
    std::vector<Burst> bursts;
    Bytes answer;
    bool waived = false;

    Bytes request() const;
};

using Steps = std::vector<Step>;

/// Cuts a two-way capture into steps. Anything doubtful in it is a UsageError.
class Recorder final : public CaptureSink {
public:
    explicit Recorder(std::string name) : name_(std::move(name)) {}

    Steps finish();

    /// What the user should know of the capture, each with its place.
    const std::vector<Message>& notes() const { return notes_; }

    void on_chunk(const Chunk& chunk) override;
    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line,
                  Direction direction) override;
    void on_note(const Message& text, std::uint64_t line) override;

private:
    void add_sent(const Chunk& chunk, Duration pause);
    std::string place_of(std::uint64_t line) const;
    [[noreturn]] void refuse(std::uint64_t line, std::string_view reason) const;

    std::string name_;
    Steps steps_;
    std::vector<Message> notes_;
    std::optional<Timestamp> last_time_;
    std::size_t unprompted_ = 0;  // bytes received before the first was sent
    std::size_t bytes_ = 0;
    std::size_t bursts_ = 0;
};

struct Result {
    enum class Verdict { same, waived, differs };

    Verdict verdict = Verdict::same;
    Bytes answer;
};

/// Plays one step, and waits up to `timeout` for its answer. A waived one may be anything but
/// silence. `next_pause` is the pause of the following step's first burst, which this one waits
/// out.
Result play(Link& link, const Step& step, Duration next_pause, Duration timeout);

/// Lines that show where an answer left the recorded one.
std::string describe_difference(const Step& step, ByteView answer);

}  // namespace canfdcom::replay
