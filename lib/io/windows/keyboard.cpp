#include "io/keyboard.hpp"

#include <array>
#include <string_view>

#include "io/windows/waitable.hpp"

namespace canfdcom {
namespace {

std::string text_of(const KEY_EVENT_RECORD& key) {
    switch (key.wVirtualKeyCode) {
        case VK_UP: return "\x1B[A";
        case VK_DOWN: return "\x1B[B";
        case VK_HOME: return "\x1B[H";
        case VK_END: return "\x1B[F";
        case VK_PRIOR: return "\x1B[5~";
        case VK_NEXT: return "\x1B[6~";
        default: break;
    }
    const wchar_t character = key.uChar.UnicodeChar;
    if (character == 0) return {};
    // Dropping a character in silence could turn a typing mistake into another frame.
    return {character < 0x80 ? static_cast<char>(character) : '?'};
}

class ConsoleKeyboard final : public Keyboard, Waitable {
public:
    ConsoleKeyboard(Handle console, DWORD before) : console_(std::move(console)), before_(before) {
        ::SetConsoleMode(console_.get(), before & ~DWORD{ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT});
    }
    ~ConsoleKeyboard() override { ::SetConsoleMode(console_.get(), before_); }

    Watch watch() const override { return {this, true}; }

    std::string read() override {
        std::array<INPUT_RECORD, 64> events{};
        DWORD count = 0;
        if (has_events())
            ::ReadConsoleInputW(console_.get(), events.data(), DWORD{events.size()}, &count);
        std::string text;
        for (const INPUT_RECORD& event : std::span{events}.first(count)) {
            if (event.EventType != KEY_EVENT || event.Event.KeyEvent.bKeyDown == 0) continue;
            for (WORD repeat = 0; repeat < event.Event.KeyEvent.wRepeatCount; ++repeat)
                text += text_of(event.Event.KeyEvent);
        }
        return text;
    }

private:
    bool has_events() const {
        DWORD count = 0;
        return ::GetNumberOfConsoleInputEvents(console_.get(), &count) != 0 && count > 0;
    }

    Alarm look(Watch& watch) const override {
        watch.readable = has_events();
        return {.for_reading = console_.get()};
    }

    Handle console_;
    DWORD before_;
};

}  // namespace

std::unique_ptr<Keyboard> Keyboard::open() {
    Handle console(::CreateFileA("CONIN$", GENERIC_READ | GENERIC_WRITE,
                                 FILE_SHARE_READ | FILE_SHARE_WRITE, nullptr, OPEN_EXISTING, 0,
                                 nullptr));
    DWORD mode = 0;
    if (!console || ::GetConsoleMode(console.get(), &mode) == 0) return nullptr;
    return std::make_unique<ConsoleKeyboard>(std::move(console), mode);
}

}  // namespace canfdcom
