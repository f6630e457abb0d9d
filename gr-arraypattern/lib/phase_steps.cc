#include "phase_steps.h"

#include "simd.h"

#include <algorithm>
#include <cmath>

namespace gr::arraypattern {
namespace {

constexpr size_t SEARCHED = 24; // elements that may move; the cost goes with its square
constexpr size_t MOVES = 2 * SEARCHED + 1; // each one up or down, or nothing
constexpr size_t PADDED = 64;
constexpr int ROUNDS = 4;

struct moves {
    alignas(64) float re[PADDED], im[PADDED]; // what each adds at the receiver
};

// The two moves, of different elements, that leave the least of `error`. The last stands
// for no move. Returns what is left, squared.
ARRAYPATTERN_CLONES float
best_pair(const moves& by, size_t count, gr_complex error, size_t& first, size_t& second)
{
    alignas(64) float least[PADDED];
    alignas(64) int partner[PADDED];
    std::fill_n(least, PADDED, HUGE_VALF);
    std::fill_n(partner, PADDED, 0);
    for (int a = 0; a < int(count); a++) {
        const float re = error.real() + by.re[a], im = error.imag() + by.im[a];
        for (int b = 0; b < int(PADDED); b++) {
            const float x = re + by.re[b], y = im + by.im[b], left = x * x + y * y;
            const bool better = (left < least[b]) & (b > (a | 1));
            least[b] = better ? left : least[b];
            partner[b] = better ? a : partner[b];
        }
    }
    second = std::min_element(least, least + MOVES) - least;
    first = partner[second];
    return least[second];
}

} // namespace

phase_steps::phase_steps(size_t elements, int bits)
    : d_allowed(1 << bits),
      d_steps(elements)
{
    for (size_t step = 0; step < d_allowed.size(); step++)
        d_allowed[step] = std::polar(1.0, 2 * M_PI * step / d_allowed.size());
}

phase_steps::errors phase_steps::snap(polygon& shape,
                                      size_t lane,
                                      const complexes& channel,
                                      gr_complex target)
{
    const int wrap = d_allowed.size() - 1;
    gr_complex error = -target;
    for (size_t n = 0; n < channel.size(); n++) {
        const float turns = std::arg(shape.values(n)[lane]) / float(2 * M_PI);
        d_steps[n] = std::lrint(turns * d_allowed.size()) & wrap;
        error += channel[n] * d_allowed[d_steps[n]];
    }
    const float rounded = std::norm(error);

    const size_t count = 2 * std::min(channel.size(), SEARCHED);
    const auto element = [&](size_t move) { return shape.element_at(move / 2, lane); };
    const auto step_after = [&](size_t move) {
        return (d_steps[element(move)] + (move % 2 ? 1 : -1)) & wrap;
    };
    for (int round = 0; round < ROUNDS; round++) {
        moves by{};
        for (size_t move = 0; move < count; move++) {
            const size_t n = element(move);
            const gr_complex change =
                channel[n] * (d_allowed[step_after(move)] - d_allowed[d_steps[n]]);
            by.re[move] = change.real();
            by.im[move] = change.imag();
        }
        size_t pair[2];
        if (best_pair(by, count, error, pair[0], pair[1]) >= 0.999f * std::norm(error))
            break;
        for (const size_t move : pair) {
            error += gr_complex(by.re[move], by.im[move]);
            if (move < count)
                d_steps[element(move)] = step_after(move);
        }
    }
    for (size_t n = 0; n < channel.size(); n++)
        shape.values(n)[lane] = d_allowed[d_steps[n]];
    return { std::norm(error), rounded };
}

} // namespace gr::arraypattern
