#include "io/windows/com_port.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "io/ports/port_kinds.hpp"

namespace canfdcom {
namespace {

// In the order of Parity.
constexpr std::array<BYTE, 3> parities = {NOPARITY, ODDPARITY, EVENPARITY};

SerialLine serial_line_of(const DCB& mode) {
    return {.baud = mode.BaudRate,
            .data_bits = mode.ByteSize,
            .parity = mode.Parity == ODDPARITY    ? Parity::odd
                      : mode.Parity == EVENPARITY ? Parity::even
                                                  : Parity::none,
            .stop_bits = mode.StopBits == ONESTOPBIT ? 1U : 2U};
}

/// Whatever the last program left: no flow control, and no byte changed or left out.
void make_raw(DCB& mode) {
    mode.fBinary = TRUE;
    mode.fOutxCtsFlow = mode.fOutxDsrFlow = mode.fDsrSensitivity = FALSE;
    mode.fOutX = mode.fInX = mode.fErrorChar = mode.fNull = mode.fAbortOnError = FALSE;
    // As on other systems. Many USB devices send nothing without them.
    mode.fDtrControl = DTR_CONTROL_ENABLE;
    // A driver that switches an RS-485 line with RTS must go on doing so.
    if (mode.fRtsControl != RTS_CONTROL_TOGGLE) mode.fRtsControl = RTS_CONTROL_ENABLE;
    // Windows refuses a setting in which these two are the same.
    mode.XonChar = 0x11;
    mode.XoffChar = 0x13;
}

}  // namespace

OVERLAPPED* ComPort::Operation::begin() {
    overlapped = {};
    overlapped.hEvent = done.get();
    return &overlapped;
}

void ComPort::Operation::note_start(BOOL result) {
    is_started = result != 0 || ::GetLastError() == ERROR_IO_PENDING;
    has_failed |= !is_started;
}

ComPort::ComPort(Handle handle, std::string name, const SerialLine& line)
    : handle_(std::move(handle)), name_(std::move(name)) {
    // The usual 4 KiB of input last for only 20 ms at the highest baud.
    constexpr DWORD input_size = 256 * 1024;
    ::SetupComm(handle_.get(), input_size, DWORD{sizeof outgoing_});
    COMMTIMEOUTS never{};
    if (::SetCommTimeouts(handle_.get(), &never) == 0)
        throw_system_error(name_, "cannot set the port up");
    set_serial_line(line);
    ::PurgeComm(handle_.get(), PURGE_RXCLEAR);
    status();
    has_line_error_ = false;
    await_first_byte();
}

// Windows writes into an operation until it is over, even after the handle was closed.
ComPort::~ComPort() {
    await_write();
    ::CancelIo(handle_.get());
    finish(reading_);
    finish(writing_);
}

void ComPort::set_serial_line(const SerialLine& line) {
    DCB mode{};
    mode.DCBlength = sizeof mode;
    const auto read_mode = [&] {
        if (::GetCommState(handle_.get(), &mode) == 0)
            throw_system_error(name_, "cannot read its settings");
    };
    read_mode();
    make_raw(mode);
    mode.BaudRate = line.baud;
    mode.ByteSize = static_cast<BYTE>(line.data_bits);
    mode.fParity = line.parity != Parity::none;
    mode.Parity = parities[static_cast<std::size_t>(line.parity)];
    mode.StopBits = line.stop_bits == 2 ? TWOSTOPBITS : ONESTOPBIT;
    // Only a refusal is read back. Some USB firmware reports 115200 8N1, whatever was set.
    if (::SetCommState(handle_.get(), &mode) == 0) {
        const DWORD error = ::GetLastError();
        if (error == ERROR_GEN_FAILURE) {
            throw IoError(fmt::format(
                "{}: cannot set {}: {}; version 3.8 of the CH340 driver fails like this with some "
                "chips, so plug the adapter in again, or install version 3.5",
                name_, to_string(line), describe_error(error)));
        }
        read_mode();
        check_serial_line(name_, line, serial_line_of(mode));
        throw_system_error(name_, "cannot set " + to_string(line), error);
    }
    line_ = line;
}

void ComPort::drain() {
    if (!await_write()) throw IoError(name_ + ": cannot write: the port accepts no data");
    check_last_write();
    ::FlushFileBuffers(handle_.get());
}

bool ComPort::has_unsent_bytes() {
    if (!writing_.is_over()) return true;
    check_last_write();
    return status().cbOutQue > 0;
}

Transfer ComPort::read(std::span<Byte> buffer) {
    if (!reading_.is_over()) return {};
    std::size_t size = finish(reading_);
    if (size == 0 && reading_.has_failed) return {.end = ""};
    buffer[0] = first_byte_;
    const auto more =
        static_cast<DWORD>(std::min<std::size_t>(status().cbInQue, buffer.size() - size));
    if (more > 0) {
        reading_.note_start(
            ::ReadFile(handle_.get(), &buffer[size], more, nullptr, reading_.begin()));
        size += finish(reading_);
    }
    if (!reading_.has_failed) await_first_byte();
    return {.size = size};
}

Transfer ComPort::write(ByteView bytes) {
    if (!writing_.is_over()) return {};
    if (finish_write()) {
        outgoing_size_ = static_cast<DWORD>(std::min(bytes.size(), outgoing_.size()));
        std::copy_n(bytes.begin(), outgoing_size_, outgoing_.begin());
        writing_.note_start(::WriteFile(handle_.get(), outgoing_.data(), outgoing_size_, nullptr,
                                        writing_.begin()));
    }
    return writing_.has_failed ? Transfer{.end = ""} : Transfer{.size = outgoing_size_};
}

bool ComPort::has_unread_bytes() const {
    return reading_.is_started && reading_.is_over() && reading_.overlapped.InternalHigh > 0;
}

Waitable::Alarm ComPort::look(Watch& watch) const {
    watch.readable = watch.read && reading_.is_over();
    watch.writable = watch.write && writing_.is_over();
    return {.for_reading = reading_.done.get(), .for_writing = writing_.done.get()};
}

DWORD ComPort::finish(Operation& operation) {
    DWORD size = 0;
    if (std::exchange(operation.is_started, false) &&
        ::GetOverlappedResult(handle_.get(), &operation.overlapped, &size, TRUE) == 0) {
        operation.has_failed = true;
    }
    return size;
}

/// Whether all bytes of every write have passed.
bool ComPort::finish_write() {
    if (writing_.is_started && finish(writing_) < outgoing_size_) writing_.has_failed = true;
    return !writing_.has_failed;
}

void ComPort::check_last_write() {
    if (!finish_write()) throw IoError(name_ + ": link lost: the last bytes were not sent");
}

void ComPort::await_first_byte() {
    reading_.note_start(::ReadFile(handle_.get(), &first_byte_, 1, nullptr, reading_.begin()));
}

/// Whether the last write ends in the time that the line needs for it, and a little more.
bool ComPort::await_write() const {
    const Duration timeout = line_.time_of(sizeof outgoing_) + 2s;
    return !writing_.is_started || writing_.done.wait(static_cast<DWORD>(timeout / 1ms));
}

COMSTAT ComPort::status() const {
    DWORD errors = 0;
    COMSTAT status{};
    ::ClearCommError(handle_.get(), &errors, &status);
    const DWORD checked = line_.parity != Parity::none ? CE_RXPARITY | CE_FRAME : 0;
    has_line_error_ |= (errors & (checked | CE_OVERRUN | CE_RXOVER)) != 0;
    return status;
}

}  // namespace canfdcom
