#pragma once

#include <memory>

#include "codec/layout/layout.hpp"

namespace canfdcom::layout {

/// Reads and writes the lines of one flow.
class LineCodec {
public:
    using Buffer = std::array<char, LinePattern::longest_line + 2>;

    LineCodec(Format format, std::string line_end)
        : format_(std::move(format)), line_end_(std::move(line_end)) {}

    const std::vector<LinePattern>& patterns() const { return format_.lines; }
    bool skips(std::string_view line) const;
    bool carries_fd() const;

    /// By the first pattern whose line is read back as the same frame. Empty if there is none.
    ByteView write(const Frame& frame, Direction direction, Buffer& buffer) const;

    Fields explain(ByteView record) const;

private:
    Format format_;
    std::string line_end_;
};

std::unique_ptr<Decoder> make_line_decoder(std::shared_ptr<const LineCodec> codec, Role role,
                                           Flow flow, DecoderSink& sink);

}  // namespace canfdcom::layout
