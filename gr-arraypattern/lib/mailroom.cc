#include "mailroom.h"

namespace gr::arraypattern {
namespace {

constexpr size_t MAX_WAITING = 1024; // past this, older messages give way to the newest

} // namespace

void mailroom::start()
{
    stop();
    d_open = true;
    d_thread = std::thread(&mailroom::serve, this);
}

void mailroom::stop()
{
    {
        std::lock_guard lock(d_mutex);
        d_open = false;
    }
    d_changed.notify_all();
    if (d_thread.joinable())
        d_thread.join();
}

void mailroom::post(const pmt::pmt_t& port, const pmt::pmt_t& message)
{
    std::lock_guard lock(d_mutex);
    if (d_queue.size() >= MAX_WAITING)
        d_queue.erase(d_queue.begin() + 1);
    d_queue.emplace_back(port, message);
    d_changed.notify_all();
}

bool mailroom::is_idle() const
{
    std::lock_guard lock(d_mutex);
    return d_queue.empty();
}

void mailroom::serve()
{
    std::unique_lock lock(d_mutex);
    while (true) {
        d_changed.wait(lock, [this] { return !d_open || !d_queue.empty(); });
        if (!d_open)
            return;
        const auto [port, message] = d_queue.front();
        lock.unlock();
        d_handle(port, message);
        lock.lock();
        d_queue.pop_front();
    }
}

} // namespace gr::arraypattern
