#include "secure_modulator.h"

#include <pybind11/complex.h>
#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::arraypattern;

namespace {

secure_modulator::orders make_orders(uint64_t revision,
                                     const py::object& plan,
                                     double weights_rate,
                                     const pmt::pmt_t& metadata,
                                     const pmt::pmt_t& announced)
{
    secure_plan native;
    native.channel = plan.attr("channel").cast<complexes>();
    native.low = plan.attr("low").cast<float>();
    native.high = plan.attr("high").cast<float>();
    native.inner = plan.attr("inner").cast<float>();
    native.magnitude = plan.attr("magnitude").cast<float>();
    native.symbol_scale = plan.attr("symbol_scale").cast<float>();
    native.relaxed_order = plan.attr("relaxed_order").cast<int>();
    native.relaxed_edge = plan.attr("relaxed_edge").cast<gr_complex>();
    return { revision, native, weights_rate, metadata, announced };
}

py::tuple totals(const secure_modulator& block)
{
    const auto sums = block.totals();
    return py::make_tuple(
        sums.symbols, sums.clipped, sums.errors.searched, sums.errors.rounded);
}

} // namespace

void bind_secure_modulator(py::module& module)
{
    py::class_<secure_modulator::orders>(module, "secure_orders")
        .def(py::init(&make_orders));
    py::class_<secure_modulator,
               gr::sync_interpolator,
               gr::sync_block,
               gr::block,
               gr::basic_block,
               std::shared_ptr<secure_modulator>>(module, "secure_loop")
        .def(py::init(&gnuradio::make_block_sptr<secure_modulator,
                                                 int,
                                                 int,
                                                 int,
                                                 bool,
                                                 std::optional<uint64_t>,
                                                 const secure_modulator::orders&,
                                                 secure_modulator::reader>))
        .def("_follow", &secure_modulator::follow)
        .def("_totals", &totals);
}
