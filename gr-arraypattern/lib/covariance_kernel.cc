#include "covariance_kernel.h"

#include "simd.h"

#include <algorithm>

namespace gr::arraypattern {
namespace {

// Single precision serves this many samples; the stretches are then added in double.
constexpr size_t STRETCH = 1024;
constexpr size_t WIDE = 2 * LANES;
constexpr size_t STRIDE =
    2 * STRETCH + WIDE; // not a power of two, which would thrash the cache

using wide_floats = float __attribute__((vector_size(WIDE * sizeof(float))));

ARRAYPATTERN_INLINE float total(const floats& v)
{
    const floats halves = v + floats{ v[4], v[5], v[6], v[7], 0, 0, 0, 0 };
    return (halves[0] + halves[2]) + (halves[1] + halves[3]);
}

ARRAYPATTERN_INLINE float total(const wide_floats& v)
{
    return total(load(&v) + load(reinterpret_cast<const float*>(&v) + LANES));
}

// Two channels by two at a time, so that each load serves four multiplications.
template <typename Vector>
ARRAYPATTERN_INLINE void
add_products(const float* parts, size_t length, size_t channels, gr_complexd* products)
{
    const auto at = [&](size_t channel, size_t i) __attribute__((always_inline)) {
        Vector values;
        std::memcpy(&values, parts + channel * STRIDE + i, sizeof(values));
        return values;
    };
    for (size_t row = 0; row < channels; row += 2) {
        for (size_t column = row; column < channels; column += 2) {
            Vector re[4] = {}, im[4] = {};
            for (size_t i = 0; i < length; i += sizeof(Vector) / sizeof(float)) {
                for (size_t k = 0; k < 4; k++) {
                    const size_t a = row + k / 2, b = column + k % 2;
                    re[k] += at(a, i) * at(b, i);
                    im[k] += at(a, STRETCH + i) * at(b, i);
                    re[k] += at(a, STRETCH + i) * at(b, STRETCH + i);
                    im[k] -= at(a, i) * at(b, STRETCH + i);
                }
            }
            for (size_t k = 0; k < 4; k++) {
                const size_t a = row + k / 2, b = column + k % 2;
                if (a <= b && b < channels)
                    products[a * channels + b] += gr_complexd(total(re[k]), total(im[k]));
            }
        }
    }
}

// Wide vectors would not fit the registers of narrower processors.
bool has_wide_vectors()
{
#ifdef __x86_64__
    return __builtin_cpu_supports("avx512f");
#else
    return false;
#endif
}

// Takes the mean out of `count` values and returns it. Zeros follow them up to `length`.
ARRAYPATTERN_INLINE float
remove_mean(float* values, size_t count, size_t length, double& left)
{
    const auto sum = [&]() __attribute__((always_inline)) {
        floats lanes{};
        for (size_t i = 0; i < length; i += LANES)
            lanes += load(values + i);
        return total(lanes);
    };
    const float mean = sum() / count;
    for (size_t i = 0; i < count; i++)
        values[i] -= mean;
    left = sum(); // by rounding
    return mean;
}

ARRAYPATTERN_CLONES void add_stretch(const gr_vector_const_void_star& in,
                                     size_t begin,
                                     size_t count,
                                     bool centre,
                                     float* parts,
                                     moments& into)
{
    const size_t channels = in.size(), length = (count + WIDE - 1) / WIDE * WIDE;
    for (size_t n = 0; n < channels; n++) {
        const float* __restrict samples = static_cast<const float*>(in[n]) + 2 * begin;
        float* __restrict re = parts + n * STRIDE;
        for (size_t i = 0; i < count; i++) {
            re[i] = samples[2 * i];
            re[STRETCH + i] = samples[2 * i + 1];
        }
        for (size_t i = count; i < length; i++)
            re[i] = re[STRETCH + i] = 0;
    }
    if (centre) {
        std::vector<gr_complexd> means(channels), left(channels);
        for (size_t n = 0; n < channels; n++) {
            double re, im;
            means[n] = { remove_mean(parts + n * STRIDE, count, length, re),
                         remove_mean(parts + n * STRIDE + STRETCH, count, length, im) };
            left[n] = { re, im };
            into.sums[n] += double(count) * means[n] + left[n];
        }
        for (size_t n = 0; n < channels; n++)
            for (size_t m = n; m < channels; m++)
                into.products[n * channels + m] +=
                    (double(count) * means[n] + left[n]) * std::conj(means[m]) +
                    means[n] * std::conj(left[m]);
    }
    if (has_wide_vectors())
        add_products<wide_floats>(parts, length, channels, into.products.data());
    else
        add_products<floats>(parts, length, channels, into.products.data());
    into.count += count;
}

} // namespace

void moments::add(const moments& other)
{
    for (size_t i = 0; i < products.size(); i++)
        products[i] += other.products[i];
    for (size_t n = 0; n < sums.size(); n++)
        sums[n] += other.sums[n];
    count += other.count;
}

void moments::clear()
{
    std::fill(products.begin(), products.end(), 0);
    std::fill(sums.begin(), sums.end(), 0);
    count = 0;
}

// One more channel, of zeros, completes the last tile.
covariance_kernel::covariance_kernel(size_t channels, bool centre)
    : d_centre(centre),
      d_parts((channels + 1) * STRIDE / WIDE)
{
}

void covariance_kernel::accumulate(const gr_vector_const_void_star& in,
                                   size_t begin,
                                   size_t end,
                                   moments& into)
{
    for (size_t from = begin; from < end; from += STRETCH)
        add_stretch(
            in, from, std::min(STRETCH, end - from), d_centre, d_parts[0].values, into);
}

} // namespace gr::arraypattern
