// Portable vectors, and functions that are compiled once for each instruction set.
#pragma once

#include <cstddef>
#include <cstring>

// The loader picks the best clone for the processor at hand. ARM needs none: NEON is in
// its base set.
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12
#define ARRAYPATTERN_CLONES                                                              \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && defined(__GLIBC__) // these compilers cannot choose by level
#define ARRAYPATTERN_CLONES __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define ARRAYPATTERN_CLONES
#endif

// A helper takes on its caller's instruction set only if it is inlined.
#define ARRAYPATTERN_INLINE inline __attribute__((always_inline))

namespace gr::arraypattern {

constexpr size_t LANES = 8;
using floats = float __attribute__((vector_size(LANES * sizeof(float))));

// A short load or store serves the end of a buffer. Using the same arithmetic there
// keeps results independent of buffer sizes, to the last bit.
ARRAYPATTERN_INLINE floats load(const void* from, size_t bytes = sizeof(floats))
{
    floats result{};
    std::memcpy(&result, from, bytes);
    return result;
}

ARRAYPATTERN_INLINE void
store(void* to, const floats& value, size_t bytes = sizeof(floats))
{
    std::memcpy(to, &value, bytes);
}

// Four interleaved complex numbers, each times -j.
ARRAYPATTERN_INLINE floats times_minus_j(const floats& z)
{
    return floats{ z[1], z[0], z[3], z[2], z[5], z[4], z[7], z[6] } *
           floats{ 1, -1, 1, -1, 1, -1, 1, -1 };
}

} // namespace gr::arraypattern
