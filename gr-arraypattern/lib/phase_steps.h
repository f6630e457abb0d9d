// Choosing among a phase shifter's steps. Its twin is arraypattern/secure/phase_steps.py.
#pragma once

#include "polygon.h"

namespace gr::arraypattern {

class phase_steps
{
public:
    struct errors {
        double searched = 0, rounded = 0; // squared, at the receiver
    };

    phase_steps(size_t elements, int bits);

    // Puts one lane of `shape` on the allowed phases, near `target` at the receiver.
    errors snap(polygon& shape, size_t lane, const complexes& channel, gr_complex target);

private:
    complexes d_allowed;
    std::vector<int> d_steps;
};

} // namespace gr::arraypattern
