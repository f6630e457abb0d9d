// The beamformers' loops. Their twins in arraypattern/streams.py define them.
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/types.h>

#include <vector>

namespace gr::arraypattern {

using complexes = std::vector<gr_complex>;

// out[i] = sum over n of conj(weights[n]) * in[n][i], for i from `begin` to `end`.
void combine(const complexes& weights,
             const gr_vector_const_void_star& in,
             gr_complex* out,
             size_t begin,
             size_t end);

// out[n][i] = conj(weights[n]) * in[i], for i from `begin` to `end`.
void split(const complexes& weights,
           const gr_complex* in,
           const gr_vector_void_star& out,
           size_t begin,
           size_t end);

} // namespace gr::arraypattern
