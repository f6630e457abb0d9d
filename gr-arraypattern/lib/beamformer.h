// The receive and transmit beamformers, and the handling of weights that they share.
#pragma once

#include "kernels.h"

#include <gnuradio/sync_block.h>

#include <mutex>
#include <optional>

namespace gr::arraypattern {

class beamformer : public gr::sync_block
{
public:
    // Unusable weights are logged and ignored. Others apply from the next buffer on.
    void set_weights(const complexes& weights);
    // The newest weights, or an empty vector before the first.
    complexes weights() const;
    void log_ignored(const std::string& reason);

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) final;

protected:
    // Empty `weights` give zeros until the first arrive, or with `wait`, no output.
    beamformer(const std::string& name,
               int inputs,
               int outputs,
               const complexes& weights,
               bool wait);

    virtual void apply(const complexes& weights,
                       const gr_vector_const_void_star& in,
                       const gr_vector_void_star& out,
                       size_t begin,
                       size_t end) = 0;

private:
    std::optional<complexes> usable(const pmt::pmt_t& message);
    void announce(uint64_t offset);
    void tag_outputs(const tag_t& tag);

    const size_t d_channels;
    const int d_outputs;
    const bool d_wait;
    uint64_t d_naps = 0;

    mutable std::mutex d_mutex; // guards d_pending, and writes to d_weights
    std::optional<complexes> d_pending;
    complexes d_weights;
};

// y = w^H x
class rx_beamformer final : public beamformer
{
public:
    rx_beamformer(int channels, const complexes& weights, bool wait);

private:
    void apply(const complexes& weights,
               const gr_vector_const_void_star& in,
               const gr_vector_void_star& out,
               size_t begin,
               size_t end) override;
};

// Element n gets conj(w_n) s.
class tx_beamformer final : public beamformer
{
public:
    tx_beamformer(int channels, const complexes& weights, bool wait);

private:
    void apply(const complexes& weights,
               const gr_vector_const_void_star& in,
               const gr_vector_void_star& out,
               size_t begin,
               size_t end) override;
};

} // namespace gr::arraypattern
