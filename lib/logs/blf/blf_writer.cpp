#include <algorithm>

#include "io/time_zone.hpp"
#include "logs/blf/blf.hpp"
#include "logs/bus_names.hpp"
#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "logs/writers/written_time.hpp"
#include "text/compression.hpp"

namespace canfdcom {
namespace {

using namespace blf;

/// As in Vector's own files.
constexpr std::size_t container_size = std::size_t{128} * 1024;

void store(std::span<Byte> bytes, blf::Field field, std::uint64_t value) {
    for (Byte& byte : bytes.subspan(field.at, field.size)) {
        byte = static_cast<Byte>(value);
        value >>= 8;
    }
}

void store_date(std::span<Byte> bytes, blf::Field field, Timestamp time) {
    using namespace std::chrono;
    if (time < earliest_date) return;
    const local_seconds local = to_local(sys_seconds{floor<seconds>(time)});
    const local_days day = floor<days>(local);
    const year_month_day date{day};
    const seconds clock = local - day;
    const std::array<std::int64_t, 8> parts = {
        int{date.year()}, unsigned{date.month()}, weekday{day}.c_encoding(), unsigned{date.day()},
        clock / 1h,       clock / 1min % 60,      clock / 1s % 60,           time / 1ms % 1000};
    for (std::size_t i = 0; i < parts.size(); ++i) store(bytes, {field.at + 2 * i, 2}, parts[i]);
}

/// Adds `size` zeros that start with the base of an object, and returns them.
std::span<Byte> add_object(Bytes& bytes, Type type, std::size_t header_size, std::size_t size) {
    bytes.resize(bytes.size() + size);
    const std::span<Byte> added = std::span{bytes}.last(size);
    std::ranges::copy(as_bytes(object_signature), added.begin());
    store(added, object::header_size, header_size);
    store(added, object::header_version, 1);
    store(added, object::size, size);
    store(added, object::type, static_cast<std::uint32_t>(type));
    return added;
}

class BlfWriter final : public FrameSink {
public:
    BlfWriter(const WriterOptions& options, Output& output)
        : output_(output),
          overwrite_start_(options.overwrite_start),
          times_(options),
          buses_(options) {}

    void on_frame(const FrameEvent& event) override {
        if (objects_++ == 0) {
            const Timestamp first = event.time.value_or(0s);
            start_ = first < earliest_date ? 0s : std::chrono::floor<std::chrono::seconds>(first);
            write_header();
        }
        elapsed_ = times_.of(event.time, start_);
        // A logger that is killed loses what has not been written.
        if (unpacked_.size() >= container_size || elapsed_ - opened_ > 10s) write_container();
        const Frame& frame = event.frame;
        const std::size_t body_size =
            frame.fd ? fd_message_64::data + (frame.payload().size() + 3) / 4 * 4
                     : message::data + max_classic_length;
        const std::span<Byte> bytes =
            add_object(unpacked_, frame.fd ? Type::fd_message_64 : Type::message,
                       object::usual_header_size, object::usual_header_size + body_size);
        store(bytes, object::time_unit, object::nanoseconds);
        store(bytes, object::time, elapsed_.count());
        store_body(bytes.subspan(object::usual_header_size), event);
    }

    void on_end() override {
        if (objects_ == 0) write_header();
        write_container();
        if (overwrite_start_) overwrite_start_(as_text(make_header(true)));
    }

private:
    void store_body(std::span<Byte> body, const FrameEvent& event) {
        const Frame& frame = event.frame;
        const unsigned channel = buses_.of(event.bus).channel;
        const unsigned direction = event.direction == Direction::sent ? sent : 0;
        store(body, message::id, frame.id | (frame.extended ? extended_flag : 0));
        if (frame.fd) {
            namespace fields = fd_message_64;
            store(body, fields::channel, channel);
            store(body, fields::dlc, dlc_within(frame.length));
            store(body, fields::length, frame.length);
            store(body, fields::flags,
                  fields::fd_flag | (frame.brs ? fields::brs_flag : 0) |
                      (frame.esi ? fields::esi_flag : 0));
            store(body, fields::direction, direction);
        } else {
            store(body, message::channel, channel);
            store(body, message::flags, direction | (frame.remote ? message::remote_flag : 0));
            store(body, message::dlc, frame.length);
        }
        std::ranges::copy(frame.payload(),
                          body.subspan(frame.fd ? fd_message_64::data : message::data).begin());
    }

    /// The totals are known only at the end, and a pipe never gets them.
    Bytes make_header(bool has_totals) const {
        constexpr std::uint32_t version_2_6_8_1 = 0x01080602;
        Bytes header(file::usual_size);
        std::ranges::copy(as_bytes(file_signature), header.begin());
        store(header, file::header_size, header.size());
        store(header, file::version, version_2_6_8_1);
        store_date(header, file::start, start_);
        if (!has_totals) return header;
        store(header, file::size, size_);
        store(header, file::unpacked_size, unpacked_size_);
        store(header, file::objects, objects_);
        store_date(header, file::stop, start_ + elapsed_);
        return header;
    }

    void write_header() { output_.write(as_text(make_header(false))); }

    void write_container() {
        opened_ = elapsed_;
        if (unpacked_.empty()) return;
        packed_.clear();
        store(add_object(packed_, Type::container, object::base_size, container::header_size),
              container::method, container::zlib);
        store(packed_, container::unpacked_size, unpacked_.size());
        deflate_into(packed_, unpacked_);
        store(packed_, object::size, packed_.size());
        packed_.resize(packed_.size() + packed_.size() % 4);  // not up to a multiple of four
        output_.write(as_text(packed_));
        size_ += packed_.size();
        unpacked_size_ += container::header_size + unpacked_.size();
        unpacked_.clear();
    }

    Output& output_;
    std::function<void(std::string_view)> overwrite_start_;
    WrittenTime times_;
    BusNames buses_;
    Timestamp start_{};
    Duration elapsed_{};
    Duration opened_{};  // the container
    Bytes unpacked_;
    Bytes packed_;
    std::uint64_t objects_ = 0;
    std::uint64_t size_ = file::usual_size;
    std::uint64_t unpacked_size_ = file::usual_size;
};

}  // namespace

std::unique_ptr<FrameSink> make_blf_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<BlfWriter>(options, output);
}

}  // namespace canfdcom
