#pragma once

#include <deque>

#include "analysis/findings.hpp"

namespace canfdcom {

/// Holds the findings of one direction while another may still have earlier ones.
class Backlog final : public Findings {
public:
    /// Until hold() is called, findings pass straight through.
    explicit Backlog(Findings& next) : next_(next) {}

    void hold() { holds_ = true; }
    std::size_t size() const { return entries_.size(); }

    /// The turn of the oldest finding.
    std::optional<std::uint64_t> turn() const {
        return entries_.empty() ? std::nullopt : std::optional{entries_.front().where.turn};
    }

    /// Passes on the oldest finding.
    void release();

    void on_frame(const Frame& frame, const Record& record, const Whereabouts& where) override;
    void on_packet(const Record& record, const Whereabouts& where) override;
    void on_damage(const Damage& damage, const Whereabouts& where) override;

private:
    struct Entry {
        enum class Kind { frame, packet, damage };

        Kind kind;
        Whereabouts where;
        Damage damage;  // its start is the record of a frame or packet, too
        Bytes bytes;
        Frame frame;
    };

    void add(Entry::Kind kind, const Damage& damage, const Frame& frame, const Whereabouts& where);

    Findings& next_;
    std::deque<Entry> entries_;
    Bytes spare_;  // saves an allocation for each frame
    bool holds_ = false;
};

}  // namespace canfdcom
