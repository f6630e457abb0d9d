#include "kernels.h"

#include "simd.h"

#include <algorithm>

namespace gr::arraypattern {
namespace {

constexpr size_t STEP = LANES / 2; // samples in a vector
constexpr size_t CHUNK = 1024;     // samples that stay in the first cache between passes

// Adds G channels into `out` in one pass, or starts it if they are the first.
template <size_t G>
ARRAYPATTERN_INLINE void add_channels(const gr_complex* weights,
                                      const void* const* in,
                                      gr_complex* out,
                                      size_t begin,
                                      size_t end,
                                      bool first)
{
    float re[G], im[G];
    const gr_complex* x[G];
    for (size_t n = 0; n < G; n++) {
        re[n] = weights[n].real();
        im[n] = weights[n].imag();
        x[n] = static_cast<const gr_complex*>(in[n]);
    }
    const auto add = [&](size_t i, size_t bytes) __attribute__((always_inline)) {
        floats by_re = first ? floats{} : load(out + i, bytes), by_im{};
        for (size_t n = 0; n < G; n++) {
            const floats samples = load(x[n] + i, bytes);
            by_re += re[n] * samples;
            by_im += im[n] * samples;
        }
        store(out + i, by_re + times_minus_j(by_im), bytes);
    };
    size_t i = begin;
    for (; i + STEP <= end; i += STEP)
        add(i, sizeof(floats));
    if (i < end)
        add(i, (end - i) * sizeof(gr_complex));
}

} // namespace

ARRAYPATTERN_CLONES void combine(const complexes& weights,
                                 const gr_vector_const_void_star& in,
                                 gr_complex* out,
                                 size_t begin,
                                 size_t end)
{
    for (size_t from = begin; from < end; from += CHUNK) {
        const size_t to = std::min(from + CHUNK, end);
        size_t n = 0;
        for (; n + 4 <= weights.size(); n += 4)
            add_channels<4>(&weights[n], &in[n], out, from, to, n == 0);
        for (; n < weights.size(); n++)
            add_channels<1>(&weights[n], &in[n], out, from, to, n == 0);
    }
}

ARRAYPATTERN_CLONES void split(const complexes& weights,
                               const gr_complex* in,
                               const gr_vector_void_star& out,
                               size_t begin,
                               size_t end)
{
    const void* source = in;
    for (size_t n = 0; n < weights.size(); n++) {
        auto* channel = static_cast<gr_complex*>(out[n]);
        add_channels<1>(&weights[n], &source, channel, begin, end, true);
    }
}

} // namespace gr::arraypattern
