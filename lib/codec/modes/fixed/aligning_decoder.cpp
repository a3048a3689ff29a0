#include "codec/modes/fixed/aligning_decoder.hpp"

#include "codec/modes/fixed/fixed_alignment.hpp"

namespace canfdcom {
namespace {

class AligningDecoder final : public BufferedDecoder {
public:
    AligningDecoder(const Conversion& conversion, DecoderSink& sink)
        : BufferedDecoder(sink, FixedLayout(conversion).size()),
          layout_(conversion),
          alignment_(layout_) {}

private:
    void scan(std::optional<Pause> pause) override {
        const bool overdue = pause >= Pause::silence;
        while (pending() >= layout_.size()) {
            if (aligned_ && is_beyond_doubt(pause)) {
                deliver();
                if (!layout_.fd()) deliver_plain_run();
            } else if ((pending() < alignment_.window() && !overdue) || !judge(pause)) {
                break;
            }
        }
        if (overdue) resumed_at_ = offset() + pending();
        if (pause == Pause::end) finish();
    }

    /// A shortcut through the bulk of fixed13: plain records, each with a witness behind it.
    void deliver_plain_run() {
        constexpr std::size_t size = FixedLayout::classic_size;
        if (alignment_.expects_stale_padding() || resumed_at_ > offset()) return;
        // Nearly always, both headers are known.
        const auto read_known = [this](ByteView bytes, Frame& frame) {
            if (bytes.size() < 2 * size || !FixedLayout::read_plain_header(bytes, frame) ||
                !alignment_.is_known(bytes.subspan(size)))
                return std::size_t{0};
            std::memcpy(frame.data.data(), &bytes[FixedLayout::header_size], max_classic_length);
            return size;
        };
        while (pending() >= 2 * size) {
            if (!skipping() && alignment_.is_known(rest())) emit_run(read_known);
            if (pending() < 2 * size || !FixedLayout::read_plain_header(rest(), next_frame()))
                return;
            const bool known = alignment_.is_known(rest());
            if (!known && has_rival()) return;
            if (!alignment_.is_known(rest().subspan(size)) && !next_is_clean()) return;
            if (!known) alignment_.learn(rest());
            layout_.read_data(rest(), next_frame());
            emit(take(size));
        }
    }

    bool is_beyond_doubt(std::optional<Pause> pause) {
        if (resumed_inside_record() != 0 || !looks_sound()) return false;
        // So many stale bytes in their place are proof enough.
        if (layout_.fd() && !all_zero(layout_.padding(rest(), frame_))) return true;
        // A record that lost or gained bytes can look sound by itself, so it needs a witness.
        return (pause && pending() == layout_.size()) || next_is_known() || next_is_clean();
    }

    /// Sets the header of frame_.
    bool looks_sound() {
        const ByteView bytes = rest();
        if (!layout_.fd() && FixedLayout::read_plain_header(bytes, frame_))
            return alignment_.is_known(bytes) || !has_rival();
        if (layout_.read_header(bytes, frame_)) return false;
        const bool known = alignment_.is_known(bytes);
        if (all_zero(layout_.padding(bytes, frame_))) return known || !has_rival();
        if (!alignment_.expects_stale_padding()) return false;
        // A slip would have moved the stale bytes.
        const bool is_in_step = layout_.repeats_padding(bytes, previous(), frame_);
        return known ? is_in_step || next_is_known()
                     : is_in_step && FixedLayout::has_zero_header(bytes);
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
        if (next.size() < layout_.size() || (!layout_.fd() && is_known_near_next())) return false;
        if (!layout_.fd() && FixedLayout::read_plain_header(next, frame)) return true;
        if (layout_.read_header(next, frame)) return false;
        if (all_zero(layout_.padding(next, frame))) return true;
        return alignment_.expects_stale_padding() ? layout_.repeats_padding(next, rest(), frame)
                                                  : alignment_.reveals_stale_padding(next, rest());
    }

    /// Whether a known header stands a small slip away from where the next record should start.
    bool is_known_near_next() const {
        if (ids_are_random()) return false;
        for (std::size_t slip = 1; slip <= FixedAlignment::small_slip; ++slip) {
            if (alignment_.is_known(rest().subspan(layout_.size() + slip)) ||
                alignment_.is_known(rest().subspan(layout_.size() - slip)))
                return true;
        }
        return false;
    }

    /// Data that ends in 88 and the header after it make a flawless extended record, one byte off.
    bool has_rival() const {
        const ByteView bytes = rest();
        if (!follows_record_ && frame_.extended && bytes[1] != 0 && bytes[2] == 0 &&
            bytes[3] == 0) {
            return true;
        }
        if (follows_record_ && !layout_.fd() && ids_are_random()) return false;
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
        return distance < layout_.size() ? static_cast<std::size_t>(distance) : 0;
    }

    /// Consumes at least a byte, or returns false to wait for more.
    bool judge(std::optional<Pause> pause) {
        const std::size_t size = layout_.size();
        const bool ends = pending() < alignment_.window();
        const auto start =
            ends && is_flawless_to_the_end()
                ? 0
                : alignment_.find({.bytes = ends ? rest() : rest().first(alignment_.window()),
                                   .previous = previous(),
                                   .aligned = aligned_,
                                   .ends = ends,
                                   .resumed_at = resumed_inside_record()});
        const std::optional<Flaw> flaw = layout_.read_header(rest(), frame_);
        if (start && alignment_.reveals_stale_padding(rest(), previous()) &&
            !alignment_.is_known(rest().subspan(*start))) {
            alignment_.note_stale_padding();
            deliver();
        } else if (start && *start > 0 && (flaw || is_damaged_by_slip(*start))) {
            realign(*start, flaw);
        } else if (start && !flaw) {
            return judge_valid(*start, pause);
        } else if (pause != Pause::end && pending() < 2 * size && pending() != size) {
            return false;  // the start of a true record may be among these bytes
        } else {
            skip(size, flaw.value_or(out_of_step), follows_record_ && !is_resumed_by_next());
            aligned_ = start && is_resumed_by_previous();
            follows_record_ = false;
        }
        return true;
    }

    /// Then a pause, even inside a record, is too little reason to look for a slip.
    bool is_flawless_to_the_end() const {
        if (layout_.fd() || !aligned_ || !follows_record_) return false;
        for (std::size_t at = 0; at < pending(); at += layout_.size()) {
            if (!layout_.may_start_clean_record(rest().subspan(at))) return false;
        }
        return true;
    }

    /// judge() for the valid record in frame_, given that records go on at `start`.
    bool judge_valid(std::size_t start, std::optional<Pause> pause) {
        if (const auto length = shortened_length(start)) {
            realign(*length, std::nullopt);
        } else if (has_surplus(pause)) {
            if (pause != Pause::end) return false;
            leave_out(pending(), std::nullopt);
        } else {
            const bool recurs =
                next_is_known() ||
                (rest()[0] != 0 && layout_.repeats_padding(rest(), previous(), frame_));
            if (start == 0 && recurs && !all_zero(layout_.padding(rest(), frame_)))
                alignment_.note_stale_padding();
            deliver();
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
    bool is_damaged_by_slip(std::size_t start) const {
        const std::size_t size = layout_.size();
        if (start < size) return true;
        const ByteView padding = layout_.padding(rest(), frame_);
        const bool gained_a_little = start - size <= FixedAlignment::small_slip;
        if (!all_zero(padding)) {
            return gained_a_little || (!alignment_.expects_stale_padding() &&
                                       start < 2 * size - FixedAlignment::small_slip);
        }
        return gained_a_little && ends_like_padding(rest().subspan(size, start - size));
    }

    /// Bytes that the record in frame_ gains push out its padding; anything else came after it.
    bool ends_like_padding(ByteView surplus) const {
        const std::size_t padding = layout_.padding(rest(), frame_).size();
        return all_zero(surplus.last(std::min(padding, surplus.size())));
    }

    /// Whether the padding of the record in frame_ holds bytes of the record before.
    bool has_stale_padding() const {
        return !all_zero(layout_.padding(rest(), frame_)) &&
               layout_.repeats_padding(rest(), previous(), frame_);
    }

    /// The length of the valid record in frame_, if it is short and the next one fills it up.
    std::optional<std::size_t> shortened_length(std::size_t start) const {
        const std::size_t size = layout_.size();
        if (layout_.fd() || next_is_known() || has_stale_padding()) return std::nullopt;
        // Too few bytes may have come to outweigh this record. Then a pause ends the next one.
        const bool next_is_invalid = !layout_.may_start_record(rest().subspan(size));
        if (start == 0 && pending() < 2 * size && next_is_invalid) start = pending();
        const std::size_t length = start % size;
        if (length == 0 || !alignment_.is_credible(rest().subspan(length), size - length))
            return std::nullopt;
        return length;
    }

    /// Whether the last few bytes before a pause are rather the end of the record in frame_ than
    /// the start of another.
    bool has_surplus(std::optional<Pause> pause) const {
        const ByteView surplus = rest().subspan(layout_.size());
        if (layout_.fd() || surplus.empty() || surplus.size() > FixedAlignment::small_slip)
            return false;
        const ByteView padding = layout_.padding(rest(), frame_);
        if (!alignment_.expects_stale_padding()) {
            if (!ends_like_padding(surplus)) return !all_zero(padding) && !is_start(surplus);
            if (!all_zero(padding) && all_zero(surplus)) return true;
        }
        // Far more records end in zeros than start with them, and waiting costs no frame.
        if (pause != Pause::end) return all_zero(surplus) || !is_start(surplus);
        if (all_zero(surplus)) return !is_start(surplus);
        // A capture is often cut, or saved with a line end.
        return !layout_.may_start_record(surplus) && as_text(surplus) != "\n" &&
               as_text(surplus) != "\r\n";
    }

    /// Whether a header of this bus is likely to start with these few bytes.
    bool is_start(ByteView bytes) const {
        return layout_.may_start_record(bytes) && (!ids_recur() || alignment_.knows_start(bytes));
    }

    /// Whether most records so far had a header that was already known.
    bool ids_recur() const { return 2 * (alignment_.novelties() + 1) * layout_.size() < offset(); }

    /// Whether so few had one that it is no use to look for one.
    bool ids_are_random() const { return alignment_.novelties() > 1000 && !ids_recur(); }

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
            leave_out(start, flaw);
        }
        // Judging it again could pick another rival, and then another.
        layout_.read_header(rest(), frame_);
        aligned_ = true;
        follows_record_ = false;
        if (layout_.fd()) return;
        const bool is_clean = all_zero(layout_.padding(rest(), frame_));
        if (is_phantom(is_clean)) {
            skip(layout_.size(), out_of_step);
        } else if (is_clean) {
            deliver();
        }
    }

    /// Whether the first record after a slip is rather made of the slip's own bytes. A stray byte
    /// before an ID passes for an info byte, most easily for that of a remote frame.
    bool is_phantom(bool is_clean) const {
        if (alignment_.is_known(rest()) || alignment_.expects_stale_padding()) return false;
        return ids_recur() ? frame_.remote || !is_clean : frame_.remote && !is_clean;
    }

    /// Skips `length` bytes, which hold a slip.
    void leave_out(std::size_t length, const std::optional<Flaw>& flaw) {
        const std::size_t size = layout_.size();
        const bool is_one_record = !layout_.fd() && length + FixedAlignment::small_slip >= size &&
                                   length <= size + FixedAlignment::small_slip;
        if (flaw || layout_.fd() || length < FixedLayout::header_size) {
            skip(length, flaw.value_or(out_of_step),
                 follows_record_ && !is_one_record &&
                     (flaw || length <= FixedAlignment::small_slip));
            return;
        }
        sink().on_damage({.kind = out_of_step.kind,
                          .reason = out_of_step.reason,
                          .start = take(length),
                          .length = length,
                          .is_suspect = true});
    }

    /// Learns from the record whose header is in frame_, and passes it on.
    [[gnu::always_inline]] void deliver() {
        if (alignment_.expects_stale_padding()) [[unlikely]] {
            alignment_.learn_warily(rest(), previous(), frame_);
        } else {
            alignment_.learn(rest());
        }
        aligned_ = follows_record_ = true;
        const Record record = take(layout_.size());
        layout_.read_data(record.bytes, frame_);
        emit(frame_, record);
    }

    /// Whether the last bytes can be the start of a sound record. Padding often passes for a
    /// header, and a capture is cut far more often than it slips in its last records.
    bool ends_in_step() const {
        if (pending() < FixedLayout::header_size) return true;
        return alignment_.expects_stale_padding() ? layout_.may_start_record(rest())
                                                  : layout_.may_start_clean_record(rest());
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

    static constexpr Flaw out_of_step = {
        "the records are out of alignment, because bytes were lost or added"};

    FixedLayout layout_;
    FixedAlignment alignment_;
    Frame frame_;
    bool aligned_ = true;
    bool follows_record_ = false;
    std::uint64_t resumed_at_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_aligning_decoder(const Conversion& conversion, DecoderSink& sink) {
    return std::make_unique<AligningDecoder>(conversion, sink);
}

}  // namespace canfdcom
