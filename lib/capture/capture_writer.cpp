#include "capture/capture_writer.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"

namespace canfdcom {

CaptureWriter::CaptureWriter(Output& output) : output_(output) {
    output_.write("# canfdcom capture, format 1\n");
}

void CaptureWriter::link_lost() {
    output_.write("# link lost\n");
}

void CaptureWriter::write(std::string_view direction, ByteView bytes, Timestamp time) {
    const auto microseconds = time / 1us;
    output_.write(fmt::format("({}.{:06}) {}", microseconds / 1'000'000, microseconds % 1'000'000,
                              direction));
    for (const Byte byte : bytes) {
        char* out = output_.reserve(3);
        *out++ = ' ';
        output_.commit(put_hex(out, byte));
    }
    output_.write("\n");
}

}  // namespace canfdcom
