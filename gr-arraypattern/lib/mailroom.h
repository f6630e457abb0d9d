// Hands messages to a slow handler on a thread of its own, so that the stream never waits
// for it. The handler may take Python's interpreter lock.
#pragma once

#include <pmt/pmt.h>

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace gr::arraypattern {

class mailroom
{
public:
    // It is given the port and the message, and must not throw.
    using handler = std::function<void(const pmt::pmt_t&, const pmt::pmt_t&)>;

    explicit mailroom(handler handle) : d_handle(std::move(handle)) {}
    ~mailroom() { stop(); }

    void start();
    void stop();
    void post(const pmt::pmt_t& port, const pmt::pmt_t& message);
    bool is_idle() const;

private:
    void serve();

    const handler d_handle;
    mutable std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<std::pair<pmt::pmt_t, pmt::pmt_t>> d_queue; // its front may be in hand
    bool d_open = false;
    std::thread d_thread;
};

} // namespace gr::arraypattern
