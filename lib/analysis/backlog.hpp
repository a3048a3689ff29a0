#pragma once

#include <vector>

#include "analysis/report.hpp"

namespace canfdcom {

/// Holds the findings of one direction while another may still have earlier ones.
class Backlog {
public:
    /// Until hold() is called, findings pass straight through.
    explicit Backlog(Report& next) : next_(next) {}

    void hold() { holds_ = true; }
    bool holds() const { return holds_; }
    std::size_t size() const { return size_; }

    /// The turn of the oldest finding.
    std::optional<std::uint64_t> turn() const {
        return size_ == 0 ? std::nullopt : std::optional{entries_[first_].where.turn};
    }

    /// Passes on the oldest finding.
    void release();

    void on_frame(const FrameEvent& event, const Location& where);
    void on_packet(const Record& record, const Location& where);
    void on_damage(const Damage& damage, const Location& where);

private:
    struct Entry {
        enum class Kind { frame, packet, damage };

        Kind kind = Kind::frame;
        Location where;
        Damage damage;  // a frame or a packet keeps its record in damage.start
        Bytes bytes;
        FrameEvent event;
    };

    Entry& add(Entry::Kind kind, const Record& record, const Location& where);
    Entry& at(std::size_t index) { return entries_[(first_ + index) & (entries_.size() - 1)]; }

    Report& next_;
    /// A ring, whose size is a power of two. Its entries keep their memory for the next finding.
    std::vector<Entry> entries_;
    std::size_t first_ = 0;
    std::size_t size_ = 0;
    bool holds_ = false;
};

}  // namespace canfdcom
