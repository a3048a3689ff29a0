#pragma once

#include <optional>

#include "logs/blf/object_stream.hpp"
#include "logs/readers/bus_choice.hpp"
#include "text/compression.hpp"

namespace canfdcom::blf {

/// Reads the frames of a BLF file, from blocks of any size. A place in it is an object's number.
class Reader final : ObjectStream::Listener {
public:
    Reader(logs::BusChoice& buses, LogSink& sink) : frames_(buses, sink) {}

    void feed(ByteView block);
    void finish();

private:
    /// The objects that are no containers.
    class Frames final : public ObjectStream::Listener {
    public:
        Frames(logs::BusChoice& buses, LogSink& sink) : buses_(buses), sink_(sink) {}

        void on_object(ByteView bytes) override;
        void on_junk() override;
        void report(FaultKind kind, const std::string& reason) {
            sink_.on_fault(kind, reason, number_ + 1);
        }

        Timestamp start{};

    private:
        void name_bus(std::uint64_t channel);

        logs::BusChoice& buses_;
        LogSink& sink_;
        LogEntry entry_;
        std::uint64_t number_ = 0;
        std::uint64_t channel_ = 1;
        std::string bus_ = "1";
    };

    ByteView take_header(ByteView block);
    void on_object(ByteView start) override;
    void on_rest(ByteView bytes, bool is_last) override;
    void on_junk() override;
    void lose_container(const std::string& reason);
    void pass_unpacked();

    Frames frames_;
    ObjectStream outer_{*this};
    ObjectStream inner_{frames_};
    Bytes header_;
    std::uint64_t size_ = 0;               // of the file so far
    std::optional<std::uint64_t> method_;  // of the container that is being read
    Inflater inflater_{Inflater::Wrapper::zlib};
    Bytes unpacked_;
};

}  // namespace canfdcom::blf
