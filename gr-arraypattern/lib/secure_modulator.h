// The secure modulator's stream loop. Python turns arguments and messages into its plans.
#pragma once

#include "mailroom.h"
#include "phase_steps.h"
#include "random_stream.h"
#include "secure_plan.h"

#include <gnuradio/sync_interpolator.h>

#include <chrono>

namespace gr::arraypattern {

class secure_modulator final : public gr::sync_interpolator
{
public:
    struct orders {
        uint64_t revision; // setters and messages may race; the highest wins
        secure_plan plan;
        double weights_rate;  // messages a second; 0 for none
        pmt::pmt_t metadata;  // of those messages
        pmt::pmt_t announced; // the value of the tag that marks a new channel
    };

    struct statistics {
        uint64_t symbols = 0, clipped = 0; // silence is not counted
        phase_steps::errors errors;        // summed
    };

    // Turns a port and a message into new orders, or into none.
    using reader =
        std::function<std::optional<orders>(const pmt::pmt_t&, const pmt::pmt_t&)>;

    secure_modulator(int channels,
                     int samples_per_symbol,
                     int phase_bits, // 0 for continuous phases
                     bool wait,
                     std::optional<uint64_t> seed,
                     const orders& first,
                     reader read_message);

    // They apply from the next buffer, which starts at a symbol.
    void follow(const orders& next);
    statistics totals() const;

    bool start() override;
    bool stop() override;
    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    void take_orders();
    void pass_tags(size_t symbols);
    void modulate(const gr_complex* symbols,
                  size_t first_lane,
                  size_t count,
                  statistics& sums);
    void write(gr_vector_void_star& out, size_t at, size_t first_lane, size_t count);
    void publish_weights(size_t lane);

    const size_t d_channels;
    const bool d_wait;
    const random_stream d_random;

    mutable std::mutex d_mutex; // guards the next three
    std::optional<orders> d_pending;
    uint64_t d_revision;
    statistics d_totals;

    orders d_orders;
    polygon d_polygon;
    std::optional<phase_steps> d_steps;
    std::vector<uint32_t> d_words;
    symbol_targets d_targets;
    uint64_t d_position =
        0; // in symbols; it outlives a restart, so no word is used twice
    bool d_under_way = false;
    std::chrono::steady_clock::time_point d_published;
    mailroom d_mail; // last, so that its thread ends first
};

} // namespace gr::arraypattern
