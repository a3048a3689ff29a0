#pragma once

#include <memory>

#include "base/bytes.hpp"

// zlib, with a fixed need of memory whatever a stream claims.

namespace canfdcom {

class Inflater {
public:
    enum class Wrapper { zlib, gzip };
    enum class State { running, ended, damaged };

    explicit Inflater(Wrapper wrapper);
    ~Inflater();

    /// Unpacks up to 64 KiB from the start of `input`, and removes what it used. The result is
    /// valid until the next call, and empty if the stream needs more input or is not running.
    ByteView inflate(ByteView& input);

    State state() const { return state_; }

    /// Starts another stream.
    void reset();

private:
    struct Stream;

    std::unique_ptr<Stream> stream_;
    State state_ = State::running;
};

/// Appends `bytes` to `packed` as one zlib stream.
void deflate_into(Bytes& packed, ByteView bytes);

}  // namespace canfdcom
