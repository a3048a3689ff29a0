#pragma once

#include "codec/detect/identify.hpp"
#include "codec/learn/draft.hpp"

namespace canfdcom::learn {

/// What the decoder of a layout makes of a sample.
struct Decoding {
    Decoding(const layout::Layout& layout, const Sample& sample);

    Frames frames;
    Records records;  // of each frame
    Records damage;   // but for the records that the ends of the capture cut

    bool has(const Frame& frame) const;
};

struct Candidate {
    Draft draft;
    Decoding decoding;
    std::size_t known_found = 0;
};

/// The best layout for one direction's bytes. Its draft asks about the readings that fit as well.
std::optional<Candidate> best_candidate(const Sample& sample, const Frames& known);

/// `123#1122`
std::string spell(const Frame& frame);

}  // namespace canfdcom::learn
