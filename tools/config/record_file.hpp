#pragma once

#include "provision/units/record.hpp"

namespace canfdcom::config {

/// The attempts of this run and, with --record, of earlier ones.
class RecordFile {
public:
    /// With an empty path, nothing is stored. Throws if the file cannot be read or written, so that
    /// no unit is changed that could not be recorded.
    explicit RecordFile(std::string path);

    /// Gives the attempt its time. It is on disk when this returns.
    void add(Attempt& attempt);

    const ProductionRecord& attempts() const { return record_; }

private:
    std::string path_;
    ProductionRecord record_;
};

}  // namespace canfdcom::config
