// Sums of x x^H. Its twin is arraypattern/estimation/covariance.py.
#pragma once

#include "kernels.h"

namespace gr::arraypattern {

// Sums over some snapshots, in double precision. Only the upper triangle is filled.
struct moments {
    explicit moments(size_t channels) : products(channels * channels), sums(channels) {}
    void add(const moments& other);
    void clear();

    std::vector<gr_complexd> products, sums;
    uint64_t count = 0;
};

class covariance_kernel
{
public:
    // With `centre`, `sums` is filled too, and a large mean costs no accuracy.
    covariance_kernel(size_t channels, bool centre);

    void accumulate(const gr_vector_const_void_star& in,
                    size_t begin,
                    size_t end,
                    moments& into);

private:
    struct alignas(64) cache_line {
        float values[16];
    };

    const bool d_centre;
    std::vector<cache_line>
        d_parts; // a short stretch of each channel, real and imaginary apart
};

} // namespace gr::arraypattern
