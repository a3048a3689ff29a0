#pragma once

#include "base/bytes.hpp"
#include "logs/blf/blf.hpp"

namespace canfdcom::blf {

/// Inlined, it is one instruction.
[[gnu::always_inline]] inline std::uint64_t load(ByteView bytes, Field field) {
    const ByteView all = bytes.subspan(field.at, field.size);
    if (field.size <= 4) return load_little_endian(all);
    return load_little_endian(all.first(4)) | std::uint64_t{load_little_endian(all.subspan(4))}
                                                  << 32;
}

/// Cuts a run of objects, which comes in blocks of any size. It holds only the start of an object,
/// whatever size that claims.
class ObjectStream {
public:
    class Listener {
    public:
        virtual ~Listener() = default;

        /// `start` is all of a frame's object, or the header of a container.
        virtual void on_object(ByteView start) = 0;

        /// What follows the start of the last object.
        virtual void on_rest(ByteView /*bytes*/, bool /*is_last*/) {}

        /// Bytes that are no object are being skipped.
        virtual void on_junk() = 0;
    };

    explicit ObjectStream(Listener& listener) : listener_(listener) {}

    void feed(ByteView block);

    /// Bytes are missing here, and the caller reports that.
    void interrupt();

    bool is_inside_object() const;

private:
    /// Returns how much of `bytes` is done with.
    std::size_t take(ByteView bytes);

    Listener& listener_;
    Bytes held_;
    std::uint64_t rest_ = 0;
    std::size_t skipped_ = 0;  // since the last object
};

}  // namespace canfdcom::blf
