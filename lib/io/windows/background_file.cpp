#include "io/windows/background_file.hpp"

#include <algorithm>
#include <atomic>

namespace canfdcom {

/// The thread may be blocked for good, so it owns this too. From `started` until `done`, only the
/// thread touches the job.
struct BackgroundFile::Shared {
    explicit Shared(BlockingFile opened) : file(std::move(opened)) {}

    void work() {
        while (started.wait(INFINITE)) {
            started.reset();
            if (abandoned) return;
            result = writes ? file.write(block) : file.read(block);
            is_done = true;
            done.set();
        }
    }

    BlockingFile file;
    Event started;
    Event done;
    std::atomic<bool> is_done = false;  // cheaper to ask than the event
    std::atomic<bool> abandoned = false;

    bool writes = false;
    Bytes block;
    FileResult result;
};

BackgroundFile::BackgroundFile(BlockingFile file)
    : shared_(std::make_shared<Shared>(std::move(file))) {}

BackgroundFile::~BackgroundFile() {
    constexpr DWORD last_write_timeout = 1000;
    if (has_job_ && shared_->writes) wait(last_write_timeout);
    shared_->abandoned = true;
    shared_->started.set();
    if (!thread_.joinable()) return;
    // A thread that is ending holds locks, so the program's exit must not cut it off.
    if (shared_->is_done) {
        thread_.join();
    } else {
        thread_.detach();
    }
}

BlockingFile& BackgroundFile::file() {
    return shared_->file;
}

void BackgroundFile::start_reading(std::size_t most) {
    shared_->writes = false;
    shared_->block.resize(most);
    start();
}

void BackgroundFile::start_writing(ByteView bytes) {
    shared_->writes = true;
    shared_->block.assign(bytes.begin(), bytes.end());
    start();
}

void BackgroundFile::start() {
    if (!thread_.joinable()) thread_ = std::thread(&Shared::work, shared_);
    has_job_ = true;
    shared_->is_done = false;
    shared_->done.reset();
    shared_->started.set();
}

bool BackgroundFile::wait(DWORD milliseconds) const {
    return shared_->done.wait(milliseconds);
}

FileResult BackgroundFile::finish(std::span<Byte> buffer) {
    wait(INFINITE);
    has_job_ = false;
    const FileResult result = shared_->result;
    std::copy_n(shared_->block.begin(), std::min(result.size, buffer.size()), buffer.begin());
    return result;
}

Waitable::Alarm BackgroundFile::look(Watch& watch) const {
    watch.readable = watch.writable = !has_job_ || shared_->is_done;
    return {.for_reading = shared_->done.get(), .for_writing = shared_->done.get()};
}

}  // namespace canfdcom
