#include "codec/modes/fixed/aligning_decoder.hpp"

#include "codec/modes/fixed/fixed_alignment.hpp"

namespace canfdcom {
namespace {

class AligningDecoder final : public BufferedDecoder {
public:
    AligningDecoder(const Conversion& conversion, FrameSink& sink)
        : BufferedDecoder(sink, FixedLayout(conversion).size()),
          layout_(conversion),
          alignment_(layout_) {}

private:
    void scan(std::optional<Pause> pause) override {
        const bool overdue = pause >= Pause::silence;
        while (pending() >= layout_.size()) {
            if (aligned_ && is_beyond_doubt(pause)) {
                deliver();
            } else if ((pending() < alignment_.window() && !overdue) || !judge(pause)) {
                break;
            }
        }
        if (overdue) resumed_at_ = offset() + pending();
        if (pause == Pause::end) finish();
    }

    bool is_beyond_doubt(std::optional<Pause> pause) {
        const ByteView bytes = rest();
        if (resumed_inside_record() != 0) return false;
        if (!layout_.fd() && FixedLayout::read_plain_header(bytes, frame_))
            return alignment_.is_known(bytes) || !has_rival();
        if (layout_.read_header(bytes, frame_)) return false;
        const bool known = alignment_.is_known(bytes);
        if (!all_zero(layout_.padding(bytes, frame_))) {
            if (!alignment_.expects_stale_padding()) return false;
            // A slip would have moved the stale bytes.
            const bool is_in_step = layout_.repeats_padding(bytes, previous(), frame_);
            return known ? is_in_step || next_is_known()
                         : is_in_step && FixedLayout::has_zero_header(bytes);
        }
        if (!known && has_rival()) return false;
        // A fixed69 record can gain bytes and still end in zeros, so it needs a witness.
        if (!layout_.fd() || (pause && bytes.size() == layout_.size())) return true;
        return next_is_known() || next_is_clean();
    }

    /// The record just passed on, if rest() follows one.
    ByteView previous() const {
        return follows_record_ ? rest_with_history(layout_.size()) : ByteView{};
    }

    bool next_is_known() const {
        return pending() >= layout_.size() + FixedLayout::header_size &&
               alignment_.is_known(rest().subspan(layout_.size()));
    }

    bool next_is_clean() const {
        const ByteView next = rest().subspan(layout_.size());
        Frame frame;
        if (next.size() < layout_.size() || layout_.read_header(next, frame)) return false;
        if (all_zero(layout_.padding(next, frame))) return true;
        return alignment_.expects_stale_padding() ? layout_.repeats_padding(next, rest(), frame)
                                                  : alignment_.reveals_stale_padding(next, rest());
    }

    /// Data that ends in 88 and the header after it make a flawless extended record, one byte off.
    bool has_rival() const {
        const ByteView bytes = rest();
        if (!follows_record_ && frame_.extended && bytes[1] != 0 && bytes[2] == 0 &&
            bytes[3] == 0) {
            return true;
        }
        for (std::size_t slip = 1; slip <= FixedAlignment::small_slip; ++slip) {
            if (alignment_.is_known(bytes.subspan(slip))) return true;
            if (follows_record_ && is_rival(rest_with_history(slip))) return true;
        }
        return false;
    }

    /// Zero padding and any info byte look like a known header such as that of `100#`.
    bool is_rival(ByteView record) const {
        if (!alignment_.is_known(record)) return false;
        Frame frame;
        return layout_.fd() || alignment_.expects_stale_padding() ||
               (record[0] & info_bit::remote) != 0 || FixedLayout::read_plain_header(record, frame);
    }

    std::size_t resumed_inside_record() const {
        const std::uint64_t distance = resumed_at_ - offset();
        return distance < layout_.size() ? distance : 0;
    }

    /// Consumes at least a byte, or returns false to wait for more.
    bool judge(std::optional<Pause> pause) {
        const std::size_t size = layout_.size();
        const bool ends = pending() < alignment_.window();
        const auto start =
            alignment_.find({.bytes = ends ? rest() : rest().first(alignment_.window()),
                             .previous = previous(),
                             .aligned = aligned_,
                             .ends = ends,
                             .resumed_at = resumed_inside_record()});
        const std::optional<Flaw> flaw = layout_.read_header(rest(), frame_);
        if (start && alignment_.reveals_stale_padding(rest(), previous()) &&
            !alignment_.is_known(rest().subspan(*start))) {
            alignment_.note_stale_padding();
            deliver();
        } else if (start && *start > 0 && (flaw || is_spoilt_by_slip(*start))) {
            realign(*start, flaw);
        } else if (start && !flaw) {
            const bool recurs =
                next_is_known() ||
                (rest()[0] != 0 && layout_.repeats_padding(rest(), previous(), frame_));
            if (*start == 0 && recurs && !all_zero(layout_.padding(rest(), frame_))) {
                alignment_.note_stale_padding();
            }
            deliver();
        } else if (pause != Pause::end && pending() < 2 * size && pending() != size) {
            return false;  // the start of a true record may be among these bytes
        } else {
            skip(size, flaw.value_or(out_of_step), follows_record_ && !is_resumed_by_next());
            aligned_ = start && is_resumed_by_previous();
            follows_record_ = false;
        }
        return true;
    }

    /// Whether a valid record stands after the invalid one at the start of rest().
    bool is_resumed_by_next() const {
        return pending() < 2 * layout_.size() ||
               alignment_.is_credible(rest().subspan(layout_.size()), 0);
    }

    /// The same, once that record has been skipped.
    bool is_resumed_by_previous() const {
        Frame frame;
        return pending() < layout_.size() || !layout_.read_header(rest(), frame);
    }

    /// Whether the valid record in frame_ is to be dropped, given that records go on at `start`.
    bool is_spoilt_by_slip(std::size_t start) const {
        const std::size_t size = layout_.size();
        if (start < size) return true;
        const ByteView padding = layout_.padding(rest(), frame_);
        const bool gained_a_little = start - size <= FixedAlignment::small_slip;
        if (!all_zero(padding)) {
            return gained_a_little || (!alignment_.expects_stale_padding() &&
                                       start < 2 * size - FixedAlignment::small_slip);
        }
        // Bytes that a record gains push out its padding; anything else came after it.
        return gained_a_little && (padding.empty() || all_zero(rest().subspan(size, start - size)));
    }

    /// Whether the record before was short of `overlap` bytes, and took them from this one.
    bool was_robbed_of(std::size_t overlap) const {
        const bool began_in_step = alignment_.expects_stale_padding() &&
                                   pending() >= FixedLayout::header_size &&
                                   alignment_.is_known(rest());
        return follows_record_ && !began_in_step &&
               alignment_.is_credible(rest_with_history(overlap), overlap);
    }

    void realign(std::size_t start, const std::optional<Flaw>& flaw) {
        const std::size_t overlap = layout_.size() - start % layout_.size();
        if (start < layout_.size() && was_robbed_of(overlap)) {
            sink().on_damage({.kind = FaultKind::lost_bytes,
                              .reason = "bytes are missing before this record",
                              .start = {offset() - overlap, {}},
                              .suspects_previous = true});
            step_back(overlap);
        } else {
            skip(start, flaw.value_or(out_of_step),
                 follows_record_ && (flaw || start <= FixedAlignment::small_slip));
        }
        // Judging it again could pick another rival, and then another.
        layout_.read_header(rest(), frame_);
        aligned_ = true;
        follows_record_ = false;
        if (all_zero(layout_.padding(rest(), frame_)) && !layout_.fd()) deliver();
    }

    /// Passes on the record whose header is in frame_.
    [[gnu::always_inline]] void deliver() {
        if (alignment_.expects_stale_padding()) [[unlikely]] {
            alignment_.learn_warily(rest(), previous(), frame_);
        } else {
            alignment_.learn(rest());
        }
        const Record record = take(layout_.size());
        layout_.read_data(record.bytes, frame_);
        aligned_ = follows_record_ = true;
        sink().on_frame(frame_, record);
    }

    /// Whether the last bytes can be the start of a sound record. Padding often passes for a
    /// header, and a capture is cut far more often than it slips in its last records.
    bool ends_in_step() const {
        if (pending() < FixedLayout::header_size) return true;
        Frame frame;
        if (layout_.read_header(rest(), frame)) return false;
        const std::size_t used = FixedLayout::header_size + frame.payload().size();
        return alignment_.expects_stale_padding() || pending() <= used ||
               all_zero(rest().subspan(used));
    }

    void finish() {
        if (!ends_in_step() && was_robbed_of(layout_.size() - pending())) {
            realign(pending(), std::nullopt);
            if (pending() > 0) deliver();
        }
        if (pending() > 0) skip(pending(), cut_short);
        aligned_ = true;
        follows_record_ = false;
    }

    static constexpr Flaw out_of_step = {"the records have slipped, so bytes were lost or gained"};

    FixedLayout layout_;
    FixedAlignment alignment_;
    Frame frame_;
    bool aligned_ = true;
    bool follows_record_ = false;
    std::uint64_t resumed_at_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_aligning_decoder(const Conversion& conversion, FrameSink& sink) {
    return std::make_unique<AligningDecoder>(conversion, sink);
}

}  // namespace canfdcom
