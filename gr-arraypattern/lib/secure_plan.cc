#include "secure_plan.h"

#include "random_stream.h"
#include "simd.h"

#include <algorithm>
#include <cmath>

namespace gr::arraypattern {
namespace {

using point =
    std::complex<double>; // no float symbol can overflow or vanish in its square

constexpr double REACH_SLACK = 1e-5;

// A random turn that keeps the margin which a symbol at the lowest gain has.
point relaxed_turn(const secure_plan& plan, double gain, double draw)
{
    const double sector = M_PI / plan.relaxed_order;
    const double limit =
        sector - std::asin(std::min(plan.low * std::sin(sector) / gain, 1.0));
    return std::polar(1.0, (2 * draw - 1) * limit);
}

// An outer point of a grid, moved a random way outwards.
point relaxed_outwards(const secure_plan& plan, point symbol, double first, double second)
{
    const auto outwards = [](double at, double edge) {
        return std::abs(at) > 0.999 * edge ? std::copysign(1.0, at) : 0.0;
    };
    point way(outwards(symbol.real(), plan.relaxed_edge.real()),
              outwards(symbol.imag(), plan.relaxed_edge.imag()));
    if (way.real() != 0 && way.imag() != 0)
        way = { way.real() * std::cos(second * M_PI_2),
                way.imag() * std::sin(second * M_PI_2) };
    const point start = double(plan.low) * symbol;
    const double along = (start * std::conj(way)).real();
    const double spare = std::max(double(plan.high) * plan.high - std::norm(start), 0.0);
    return start + way * first * (std::sqrt(along * along + spare) - along);
}

} // namespace

ARRAYPATTERN_CLONES void aim(const secure_plan& plan,
                             const lanes<gr_complex>& symbols,
                             const uint32_t* random,
                             symbol_targets& targets)
{
    const double low = plan.low, span = plan.high - plan.low, inner = plan.inner,
                 given = plan.symbol_scale;
    const auto* parts = reinterpret_cast<const float*>(symbols.data());
    lanes<double> re, im, gain;
    for (size_t lane = 0; lane < BATCH; lane++) {
        const double x = parts[2 * lane], y = parts[2 * lane + 1], power = x * x + y * y;
        const bool live = (power > 0) & (power < HUGE_VAL);
        const double by_phase = 1 / std::sqrt(power);
        gain[lane] = low + uniform(random[lane]) * span;
        const double scale = gain[lane] * (given > 0 ? given : by_phase);
        re[lane] = live ? x * scale : low;
        im[lane] = live ? y * scale : 0;
        targets.silent[lane] = !live;
    }
    if (plan.relaxed_order > 0 || plan.relaxed_edge != 0.0f) {
        for (size_t lane = 0; lane < BATCH; lane++) {
            const double first = uniform(random[lane]),
                         second = uniform(random[BATCH + lane]);
            const point strict(re[lane], im[lane]);
            const point moved =
                plan.relaxed_order > 0
                    ? strict * relaxed_turn(plan, gain[lane], second)
                    : relaxed_outwards(plan, strict / gain[lane], first, second);
            re[lane] = moved.real();
            im[lane] = moved.imag();
        }
    }
    auto* values = reinterpret_cast<float*>(targets.value.data());
    for (size_t lane = 0; lane < BATCH; lane++) {
        const double size = std::sqrt(re[lane] * re[lane] + im[lane] * im[lane]);
        const double reachable = size > 1 ? 1 : size < inner ? inner : size;
        values[2 * lane] = re[lane] * (reachable / size);
        values[2 * lane + 1] = im[lane] * (reachable / size);
        targets.clipped[lane] = std::fabs(reachable - size) > REACH_SLACK;
    }
}

} // namespace gr::arraypattern
