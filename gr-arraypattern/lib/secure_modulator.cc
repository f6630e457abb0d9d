#include "secure_modulator.h"

#include "vector_message.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::arraypattern {
namespace {

const pmt::pmt_t WEIGHTS = pmt::mp("weights");
const pmt::pmt_t CHANNEL_CHANGED = pmt::mp("channel_changed");
const pmt::pmt_t END_OF_BURST = pmt::mp("tx_eob");

constexpr size_t TARGET_WORDS = 2; // for each symbol, before one for each element

} // namespace

secure_modulator::secure_modulator(int channels,
                                   int samples_per_symbol,
                                   int phase_bits,
                                   bool wait,
                                   std::optional<uint64_t> seed,
                                   const orders& first,
                                   reader read_message)
    : sync_interpolator(
          "secure_modulator",
          io_signature::make(1, 1, sizeof(gr_complex)),
          io_signature::make(checked_channels(channels), channels, sizeof(gr_complex)),
          samples_per_symbol),
      d_channels(channels),
      d_wait(wait),
      d_random(seed),
      d_revision(first.revision),
      d_orders(first),
      d_polygon(channels),
      d_words((TARGET_WORDS + channels) * BATCH),
      d_mail([this, read_message](const pmt::pmt_t& port, const pmt::pmt_t& message) {
          try {
              if (const auto next = read_message(port, message))
                  follow(*next);
          } catch (const std::exception& error) {
              d_logger->error("message ignored: {:s}", error.what());
          }
      })
{
    if (phase_bits > 0)
        d_steps.emplace(channels, phase_bits);
    set_tag_propagation_policy(TPP_DONT);
    message_port_register_out(WEIGHTS);
    for (const pmt::pmt_t& port : { pmt::mp("channel"), pmt::mp("command") }) {
        message_port_register_in(port);
        set_msg_handler(port, [this, port](const pmt::pmt_t& message) {
            d_mail.post(port, message);
        });
    }
}

void secure_modulator::follow(const orders& next)
{
    if (!next.plan.channel.empty())
        check_complexes(next.plan.channel, d_channels);
    std::lock_guard lock(d_mutex);
    if (next.revision > d_revision) {
        d_revision = next.revision;
        d_pending = next;
    }
}

secure_modulator::statistics secure_modulator::totals() const
{
    std::lock_guard lock(d_mutex);
    return d_totals;
}

bool secure_modulator::start()
{
    d_under_way = false;
    d_mail.start();
    return true;
}

bool secure_modulator::stop()
{
    d_mail.stop();
    const statistics sums = totals();
    if (sums.clipped > 0)
        d_logger->warn("{:d} of {:d} symbols were clipped", sums.clipped, sums.symbols);
    if (d_steps && sums.symbols > 0)
        d_logger->info("the receiver's RMS error from phase steps was {:.2g} of sum|c|; "
                       "plain rounding would give {:.2g}",
                       std::sqrt(sums.errors.searched / sums.symbols),
                       std::sqrt(sums.errors.rounded / sums.symbols));
    return true;
}

int secure_modulator::work(int count,
                           gr_vector_const_void_star& in,
                           gr_vector_void_star& out)
{
    // Messages that came before the start apply to the first symbol.
    d_under_way = d_under_way || d_mail.is_idle();
    take_orders();
    const bool has_channel = !d_orders.plan.channel.empty();
    if (!d_under_way || (d_wait && !has_channel)) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return 0;
    }
    const size_t symbols = count / interpolation();
    pass_tags(symbols);
    if (!has_channel) {
        for (void* stream : out)
            std::fill_n(static_cast<gr_complex*>(stream), count, 0);
        return count;
    }

    statistics sums = totals();
    const bool has_clipped = sums.clipped > 0;
    for (size_t done = 0; done < symbols;) {
        const size_t lane = d_position % BATCH,
                     size = std::min(BATCH - lane, symbols - done);
        modulate(static_cast<const gr_complex*>(in[0]) + done, lane, size, sums);
        if (d_orders.weights_rate > 0 && !d_targets.silent[lane])
            publish_weights(lane);
        write(out, done, lane, size);
        done += size;
        d_position += size;
    }
    if (sums.clipped > 0 && !has_clipped)
        d_logger->warn("symbols out of reach are being clipped; check the constellation, "
                       "and that beam_gain times each symbol is from {:.3g} to 1",
                       d_orders.plan.inner);
    std::lock_guard lock(d_mutex);
    d_totals = sums;
    return count;
}

void secure_modulator::take_orders()
{
    std::unique_lock lock(d_mutex);
    const std::optional<orders> next = std::exchange(d_pending, std::nullopt);
    lock.unlock();
    if (!next)
        return;
    if (next->plan.channel != d_orders.plan.channel)
        for (size_t port = 0; port < d_channels; port++)
            add_item_tag(port,
                         nitems_written(port),
                         CHANNEL_CHANGED,
                         next->announced,
                         alias_pmt());
    d_orders = *next;
}

void secure_modulator::pass_tags(size_t symbols)
{
    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, symbols);
    for (tag_t& tag : tags) {
        tag.offset = nitems_written(0) + (tag.offset - nitems_read(0)) * interpolation();
        if (pmt::eq(tag.key, END_OF_BURST)) // a radio would cut the last symbol short
            tag.offset += interpolation() - 1;
        for (size_t port = 0; port < d_channels; port++)
            add_item_tag(port, tag);
    }
}

// A symbol's lane and random words follow from its position alone.
void secure_modulator::modulate(const gr_complex* symbols,
                                size_t first_lane,
                                size_t count,
                                statistics& sums)
{
    const secure_plan& plan = d_orders.plan;
    d_random.fill(d_position / BATCH, d_words);
    lanes<gr_complex> batch{};
    std::copy_n(symbols, count, &batch[first_lane]);
    aim(plan, batch, d_words.data(), d_targets);
    d_polygon.close(plan.channel, d_targets.value, &d_words[TARGET_WORDS * BATCH]);
    for (size_t lane = first_lane; lane < first_lane + count; lane++) {
        sums.symbols += !d_targets.silent[lane];
        sums.clipped += d_targets.clipped[lane];
        if (d_targets.silent[lane]) {
            for (size_t n = 0; n < d_channels; n++)
                d_polygon.values(n)[lane] = 0;
        } else if (d_steps) {
            const auto errors =
                d_steps->snap(d_polygon, lane, plan.channel, d_targets.value[lane]);
            sums.errors.searched += errors.searched;
            sums.errors.rounded += errors.rounded;
        }
    }
}

void secure_modulator::write(gr_vector_void_star& out,
                             size_t at,
                             size_t first_lane,
                             size_t count)
{
    const size_t hold = interpolation();
    const float magnitude = d_orders.plan.magnitude;
    for (size_t n = 0; n < d_channels; n++) {
        const gr_complex* values = &d_polygon.values(n)[first_lane];
        gr_complex* samples = static_cast<gr_complex*>(out[n]) + at * hold;
        if (hold == 1 && magnitude == 1)
            std::copy_n(values, count, samples);
        else
            for (size_t i = 0; i < count; i++)
                std::fill_n(samples + i * hold, hold, magnitude * values[i]);
    }
}

// The symbol's phase is taken out, so the weights give the beam's gain with no data on
// it.
void secure_modulator::publish_weights(size_t lane)
{
    const auto now = std::chrono::steady_clock::now();
    if (std::chrono::duration<double>(now - d_published).count() * d_orders.weights_rate <
        1)
        return;
    d_published = now;
    const gr_complex phase = std::polar(1.0f, std::arg(d_targets.value[lane]));
    complexes weights;
    for (size_t n = 0; n < d_channels; n++)
        weights.push_back(std::conj(d_polygon.values(n)[lane]) * phase);
    message_port_pub(
        WEIGHTS, pmt::cons(d_orders.metadata, pmt::init_c32vector(d_channels, weights)));
}

} // namespace gr::arraypattern
