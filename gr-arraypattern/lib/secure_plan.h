// What the secure modulator is to do. Python checks it; see arraypattern/secure/plan.py.
#pragma once

#include "polygon.h"

#include <cstdint>

namespace gr::arraypattern {

struct secure_plan {
    complexes channel;       // scaled to sum|c| = 1; empty until one is known
    float low = 1, high = 1; // the gain's range
    float inner = 0;         // the least gain that the channel allows
    float magnitude = 1;     // of every output
    float symbol_scale = 0;  // over the largest point; 0 if only a symbol's phase counts
    int relaxed_order = 0;   // of a PSK whose symbols may move within their regions
    gr_complex relaxed_edge; // the outermost coordinates of such a QAM, scaled likewise
};

struct symbol_targets {
    lanes<gr_complex> value; // where the receiver should be, as a fraction of sum|c|
    lanes<int32_t> silent, clipped;
};

// `random` has two words for each lane. Its twin is arraypattern/secure/targets.py.
void aim(const secure_plan& plan,
         const lanes<gr_complex>& symbols,
         const uint32_t* random,
         symbol_targets& targets);

} // namespace gr::arraypattern
