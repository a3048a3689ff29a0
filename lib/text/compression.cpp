#include "text/compression.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <new>

namespace canfdcom {

struct Inflater::Stream {
    z_stream zlib{};
    std::array<Byte, std::size_t{64} * 1024> block;
};

Inflater::Inflater(Wrapper wrapper) : stream_(std::make_unique<Stream>()) {
    const int window_bits = MAX_WBITS + (wrapper == Wrapper::gzip ? 16 : 0);
    if (inflateInit2_(&stream_->zlib, window_bits, ZLIB_VERSION, sizeof(z_stream)) != Z_OK)
        throw std::bad_alloc();
}

Inflater::~Inflater() {
    inflateEnd(&stream_->zlib);
}

ByteView Inflater::inflate(ByteView& input) {
    if (state_ != State::running) return {};
    z_stream& zlib = stream_->zlib;
    const auto offered = static_cast<uInt>(std::min<std::size_t>(input.size(), 1U << 30));
    zlib.next_in = input.data();
    zlib.avail_in = offered;
    zlib.next_out = stream_->block.data();
    zlib.avail_out = static_cast<uInt>(stream_->block.size());
    const int result = ::inflate(&zlib, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_BUF_ERROR)
        state_ = result == Z_STREAM_END ? State::ended : State::damaged;
    input = input.subspan(offered - zlib.avail_in);
    return {stream_->block.data(), zlib.next_out};
}

void Inflater::reset() {
    inflateReset(&stream_->zlib);
    state_ = State::running;
}

void deflate_into(Bytes& packed, ByteView bytes) {
    const std::size_t start = packed.size();
    uLongf size = compressBound(static_cast<uLong>(bytes.size()));
    packed.resize(start + size);
    if (compress2(&packed[start], &size, bytes.data(), static_cast<uLong>(bytes.size()),
                  Z_BEST_SPEED) != Z_OK)
        throw std::bad_alloc();
    packed.resize(start + size);
}

}  // namespace canfdcom
