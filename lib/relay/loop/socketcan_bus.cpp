// A SocketCAN interface. A raw socket does not get its own frames back.

#include <linux/can.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "io/posix/descriptor.hpp"
#include "relay/loop/bus.hpp"

namespace canfdcom {
namespace {

// A classic can_frame is the first CAN_MTU bytes of a canfd_frame.

canfd_frame to_kernel(const Frame& frame) {
    canfd_frame raw{};
    raw.can_id = frame.id | (frame.extended ? CAN_EFF_FLAG : 0) | (frame.remote ? CAN_RTR_FLAG : 0);
    raw.len = frame.length;
    raw.flags = (frame.brs ? CANFD_BRS : 0) | (frame.esi ? CANFD_ESI : 0);
    std::ranges::copy(frame.payload(), raw.data);
    return raw;
}

Frame from_kernel(const canfd_frame& raw, bool fd) {
    Frame frame{.extended = (raw.can_id & CAN_EFF_FLAG) != 0,
                .remote = !fd && (raw.can_id & CAN_RTR_FLAG) != 0,
                .fd = fd,
                .brs = fd && (raw.flags & CANFD_BRS) != 0,
                .esi = fd && (raw.flags & CANFD_ESI) != 0};
    frame.id = raw.can_id & max_id(frame.extended);
    frame.set_payload({raw.data, std::min<std::size_t>(raw.len, max_length(fd))});
    // A virtual interface passes lengths that a controller would pad.
    while (!is_valid_length(frame.length, fd)) ++frame.length;
    return frame;
}

class SocketCanBus final : public Bus {
public:
    SocketCanBus(std::string name, Client& client, Tally& tally)
        : Bus(client, tally),
          name_(std::move(name)),
          socket_(::socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW)) {
        if (!socket_) {
            throw IoError(fmt::format(
                "{}: this kernel has no SocketCAN: {}; the buses - and slcan:PORT need none", name_,
                std::strerror(errno)));
        }
        set_option(SOL_CAN_RAW, CAN_RAW_FD_FRAMES, 1);
        set_option(SOL_SOCKET, SO_RXQ_OVFL, 1);
        set_option(SOL_SOCKET, SO_RCVBUF, 1 << 20);
        bind();
    }

    std::string name() const override { return name_; }
    Patience patience() const override { return Patience::none; }

    Deadline prepare(Watches watches, bool reading) override {
        watches[0] = {socket_.get(), reading};
        watches[1] = {};
        return queue_.empty() ? Deadline{} : next_try_;
    }

    void serve(Watches watches, Instant /*now*/) override {
        constexpr int most_at_once = 64;  // so that the port gets its turn
        if (!watches[0].readable) return;
        for (int count = 0; count < most_at_once && receive();) ++count;
    }

    void send(const Frame& frame, Timestamp /*time*/) override {
        const canfd_frame raw = to_kernel(frame);
        queue_.push({reinterpret_cast<const Byte*>(&raw), frame.fd ? CANFD_MTU : CAN_MTU}, 1);
    }

    void flush() override {
        while (!queue_.empty()) {
            const ByteView raw = queue_.due({}, 1);
            if (::write(socket_.get(), raw.data(), raw.size()) >= 0) {
                tally_.pass(Way::to_bus, 1);
            } else if (errno == ENOBUFS || errno == EAGAIN || errno == EINTR) {
                next_try_ = now() + 1ms;  // poll cannot tell when an interface's queue has room
                return;
            } else {
                on_failed_write();
            }
            queue_.consume(raw.size(), {});
        }
    }

private:
    void set_option(int level, int option, int value) {
        ::setsockopt(socket_.get(), level, option, &value, sizeof value);
    }

    void bind() {
        sockaddr_can address{};
        address.can_family = AF_CAN;
        address.can_ifindex = static_cast<int>(::if_nametoindex(name_.c_str()));
        if (address.can_ifindex == 0 ||
            ::bind(socket_.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
            throw IoError(fmt::format(
                "{0}: no such CAN interface; make one with 'sudo ip link add {0} up type vcan'",
                name_));
        }
        int error = 0;
        socklen_t size = sizeof error;
        ::getsockopt(socket_.get(), SOL_SOCKET, SO_ERROR, &error, &size);
        if (error == ENETDOWN) {
            throw IoError(
                fmt::format("{0}: the interface is down; try 'sudo ip link set {0} up'", name_));
        }
    }

    /// Returns whether there may be more.
    bool receive() {
        canfd_frame raw{};
        iovec buffer{&raw, sizeof raw};
        alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof overflows_)> control{};
        msghdr message{};
        message.msg_iov = &buffer;
        message.msg_iovlen = 1;
        message.msg_control = control.data();
        message.msg_controllen = control.size();
        const ssize_t size = ::recvmsg(socket_.get(), &message, 0);
        if (size >= 0) {
            count_overflows(message);
            client_.on_bus_frame(from_kernel(raw, size == CANFD_MTU), 0);
        } else if (errno == ENETDOWN) {
            tally_.say(name_ + ": the interface went down; waiting for it");
        } else if (errno != EAGAIN && errno != EINTR) {
            throw_system_error(name_, "cannot read");
        }
        return size >= 0;
    }

    /// The kernel tells with each frame how many it has had no room for so far.
    void count_overflows(const msghdr& message) {
        const cmsghdr* header = CMSG_FIRSTHDR(&message);
        if (header == nullptr || header->cmsg_type != SO_RXQ_OVFL) return;
        std::uint32_t total = 0;
        std::memcpy(&total, CMSG_DATA(header), sizeof total);
        tally_.drop(Way::to_port, Drop::queue_full, total - std::exchange(overflows_, total));
    }

    void on_failed_write() {
        if (errno == ENETDOWN) {
            tally_.drop(Way::to_bus, Drop::link_down);
        } else if (errno == EINVAL) {
            tally_.fault(Way::to_bus, FaultKind::not_carried,
                         fmt::format("{} takes no CAN FD frames; raise its MTU to 72", name_));
        } else {
            throw_system_error(name_, "cannot write");
        }
    }

    std::string name_;
    Descriptor socket_;
    Instant next_try_;
    std::uint32_t overflows_ = 0;
};

}  // namespace

std::unique_ptr<Bus> open_socketcan_bus(const std::string& name, Bus::Client& client,
                                        Tally& tally) {
    return std::make_unique<SocketCanBus>(name, client, tally);
}

}  // namespace canfdcom
