#include "polygon.h"

#include "simd.h"

#include <cmath>

// The loops over lanes have no branches and call no library function, so that the
// compiler turns each into vector instructions.

namespace gr::arraypattern {
namespace {

constexpr float QUARTER_TURN = 1.57079633f;

ARRAYPATTERN_INLINE float larger(float a, float b) { return a > b ? a : b; }

// The polynomials are Chebyshev interpolants, good to 2e-7 on the stated ranges.

ARRAYPATTERN_INLINE float arcsine_of_root(float q) // q from 0 to 0.5
{
    const float high =
        0.0390137921f + q * (0.0601242778f + q * (-0.0535424841f + q * 0.0999071059f));
    return std::sqrt(q) *
           (1.00000008f + q * (0.166650979f + q * (0.0754907417f + q * high)));
}

ARRAYPATTERN_INLINE float sine(float x) // x from 0 to a quarter turn
{
    const float q = x * x;
    return x *
           (1 + q * (-0.166666579f + q * (0.00833305017f +
                                          q * (-0.000198090174f + q * 2.60510764e-06f))));
}

ARRAYPATTERN_INLINE float cosine(float x) // x from 0 to a quarter turn
{
    const float q = x * x;
    return 0.999999953f +
           q * (-0.499999048f +
                q * (0.0416635732f + q * (-0.00138536295f + q * 2.31524167e-05f)));
}

// Half the angle between `gap` and `edge` at which the third side is `left`, or the
// nearest angle to that. Unlike the arccosine, the half-angle form stays accurate in thin
// triangles.
ARRAYPATTERN_INLINE float half_angle(float gap, float edge, float left)
{
    const float least = std::fabs(gap - edge), most = gap + edge;
    const float opposite = larger((left - least) * (left + least), 0);
    const float adjacent = larger((most - left) * (most + left), 0);
    const bool acute = opposite < adjacent;
    const float angle =
        arcsine_of_root((acute ? opposite : adjacent) / (opposite + adjacent + 1e-30f));
    return acute ? angle : QUARTER_TURN - angle;
}

} // namespace

struct polygon_kernel {
    // Fisher-Yates, from the top half of each random word.
    static ARRAYPATTERN_INLINE void shuffle(polygon& p, const uint32_t* random)
    {
        lanes<int32_t>* order = p.d_order.data();
        for (size_t step = 0, count = p.d_order.size(); step < count; step++) {
            lanes<uint32_t> other;
            for (size_t lane = 0; lane < BATCH; lane++)
                other[lane] =
                    (random[step * BATCH + lane] >> 16) * uint32_t(step + 1) >> 16;
            for (size_t lane = 0; lane < BATCH; lane++) {
                order[step][lane] = order[other[lane]][lane];
                order[other[lane]][lane] = step;
            }
        }
    }

    // The shortest and longest gap that the edges after each step can still close.
    static ARRAYPATTERN_INLINE void measure(polygon& p)
    {
        lanes<float> sum{}, longest{};
        const float* sizes = p.d_sizes.data();
        for (size_t step = p.d_order.size(); step-- > 0;) {
            const lanes<int32_t> order = p.d_order[step];
            lanes<float> length, least;
            for (size_t lane = 0; lane < BATCH; lane++)
                length[lane] = sizes[order[lane]];
            p.d_most_left[step] = sum;
            for (size_t lane = 0; lane < BATCH; lane++) {
                least[lane] = larger(2 * longest[lane] - sum[lane], 0);
                sum[lane] += length[lane];
                longest[lane] = larger(longest[lane], length[lane]);
            }
            p.d_length[step] = length;
            p.d_least_left[step] = least;
        }
    }

    // Turns each edge by a random allowed angle, from the bottom half of each random
    // word.
    static ARRAYPATTERN_INLINE void
    place(polygon& p, const lanes<gr_complex>& targets, const uint32_t* random)
    {
        lanes<float> gap_re, gap_im;
        for (size_t lane = 0; lane < BATCH; lane++) {
            gap_re[lane] = targets[lane].real();
            gap_im[lane] = targets[lane].imag();
        }
        lanes<gr_complex>* values = p.d_values.data();
        for (size_t step = 0; step < p.d_order.size(); step++, random += BATCH) {
            const float* length = p.d_length[step].data();
            const float* least = p.d_least_left[step].data();
            const float* most = p.d_most_left[step].data();
            // Until the last few steps, no later edge is long enough to force a turn.
            int32_t forced = 0;
            for (size_t lane = 0; lane < BATCH; lane++)
                forced |= least[lane] > 0;
            lanes<float> gaps, from{}, to;
            for (size_t lane = 0; lane < BATCH; lane++) {
                // A gap of zero still needs a direction.
                gap_re[lane] += std::copysign(1e-12f, gap_re[lane]);
                gaps[lane] =
                    std::sqrt(gap_re[lane] * gap_re[lane] + gap_im[lane] * gap_im[lane]);
            }
            for (size_t lane = 0; lane < BATCH; lane++)
                to[lane] = half_angle(gaps[lane], length[lane], most[lane]);
            if (forced)
                for (size_t lane = 0; lane < BATCH; lane++)
                    from[lane] = half_angle(gaps[lane], length[lane], least[lane]);
            alignas(64) float edge[2 * BATCH];
            for (size_t lane = 0; lane < BATCH; lane++) {
                const float re = gap_re[lane], im = gap_im[lane], size = length[lane];
                const float share = (int32_t(random[lane] & 0x7fff) + 0.5f) * 0x1p-15f;
                const float half = size > 0 ? from[lane] + share * (to[lane] - from[lane])
                                            : share * QUARTER_TURN;
                const float c = cosine(half), s = sine(half), scale = 1 / gaps[lane];
                const float along = (c * c - s * s) * scale;
                const float across = (random[lane] & 0x8000 ? 2 : -2) * c * s * scale;
                const float edge_re = along * re - across * im,
                            edge_im = along * im + across * re;
                gap_re[lane] -= size * edge_re;
                gap_im[lane] -= size * edge_im;
                edge[2 * lane] = edge_re;
                edge[2 * lane + 1] = edge_im;
            }
            const int32_t* order = p.d_order[step].data();
            for (size_t lane = 0; lane < BATCH; lane++)
                values[order[lane]][lane] = { edge[2 * lane], edge[2 * lane + 1] };
        }
    }

    static ARRAYPATTERN_INLINE void undo_channel(polygon& p)
    {
        for (size_t n = 0; n < p.d_values.size(); n++) {
            const gr_complex undo = p.d_undo[n];
            for (size_t lane = 0; lane < BATCH; lane += LANES / 2) {
                const floats edges = load(&p.d_values[n][lane]);
                store(&p.d_values[n][lane],
                      undo.real() * edges - undo.imag() * times_minus_j(edges));
            }
        }
    }
};

ARRAYPATTERN_CLONES static void
construct(polygon& p, const lanes<gr_complex>& targets, const uint32_t* random)
{
    polygon_kernel::shuffle(p, random);
    polygon_kernel::measure(p);
    polygon_kernel::place(p, targets, random);
    polygon_kernel::undo_channel(p);
}

polygon::polygon(size_t elements)
    : d_sizes(elements),
      d_undo(elements),
      d_order(elements),
      d_length(elements),
      d_least_left(elements),
      d_most_left(elements),
      d_values(elements)
{
}

void polygon::close(const complexes& channel,
                    const lanes<gr_complex>& targets,
                    const uint32_t* random)
{
    if (channel != d_channel) {
        d_channel = channel;
        for (size_t n = 0; n < channel.size(); n++) {
            d_sizes[n] = std::abs(channel[n]);
            d_undo[n] = std::polar(1.0f, -std::arg(channel[n]));
        }
    }
    construct(*this, targets, random);
}

} // namespace gr::arraypattern
