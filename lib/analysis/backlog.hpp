#pragma once

#include <vector>

#include "analysis/findings.hpp"

namespace canfdcom {

/// Holds the findings of one direction while another may still have earlier ones.
class Backlog final : public Findings {
public:
    /// Until hold() is called, findings pass straight through.
    explicit Backlog(Findings& next) : next_(next) {}

    void hold() { holds_ = true; }
    std::size_t size() const { return size_; }

    /// The turn of the oldest finding.
    std::optional<std::uint64_t> turn() const {
        return size_ == 0 ? std::nullopt : std::optional{entries_[first_].where.turn};
    }

    /// Passes on the oldest finding.
    void release();

    void on_frame(const Frame& frame, const Record& record, const Location& where) override;
    void on_packet(const Record& record, const Location& where) override;
    void on_damage(const Damage& damage, const Location& where) override;

private:
    struct Entry {
        enum class Kind { frame, packet, damage };

        Kind kind = Kind::frame;
        Location where;
        Damage damage;  // a frame or a packet keeps its record in damage.start
        Bytes bytes;
        Frame frame;
    };

    Entry& add(Entry::Kind kind, const Record& record, const Location& where);
    Entry& at(std::size_t index) { return entries_[(first_ + index) & (entries_.size() - 1)]; }

    Findings& next_;
    /// A ring, whose size is a power of two. Its entries keep their memory for the next finding.
    std::vector<Entry> entries_;
    std::size_t first_ = 0;
    std::size_t size_ = 0;
    bool holds_ = false;
};

}  // namespace canfdcom
