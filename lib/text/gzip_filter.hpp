#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "base/fault.hpp"
#include "text/compression.hpp"

namespace canfdcom {

/// Unpacks an input that is compressed with gzip, and passes on any other as it is.
class GzipFilter {
public:
    struct Fault {
        FaultKind kind;
        std::string reason;
    };

    /// `pass` never gets an empty block.
    explicit GzipFilter(std::function<void(ByteView)> pass) : pass_(std::move(pass)) {}

    void feed(ByteView block);

    /// Returns what was wrong with the compressed file, if anything. Throws UsageError if it gave
    /// nothing.
    std::optional<Fault> finish();

private:
    void unpack(ByteView block);
    void pass_whole_lines(ByteView bytes);

    std::function<void(ByteView)> pass_;
    std::optional<Inflater> inflater_;
    Bytes held_;  // the start of the signature, and later that of a line
    bool is_decided_ = false;
    bool has_output_ = false;
};

}  // namespace canfdcom
