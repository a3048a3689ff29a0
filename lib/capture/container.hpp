#pragma once

#include <memory>

#include "capture/capture.hpp"

namespace canfdcom {

/// Reads a capture that has a structure of its own, and is not a text that holds bytes.
class ContainerReader {
public:
    virtual ~ContainerReader() = default;
    virtual void feed(ByteView block) = 0;

    /// A live input has no more for now.
    virtual void hurry() {}

    virtual void finish() = 0;
};

std::unique_ptr<ContainerReader> make_packet_reader(const CaptureOptions& options,
                                                    CaptureSink& sink);

std::unique_ptr<ContainerReader> make_frame_reader(const CaptureOptions& options,
                                                   CaptureSink& sink);

}  // namespace canfdcom
