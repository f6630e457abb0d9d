#include "covariance.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using gr::arraypattern::covariance;

void bind_covariance(py::module& module)
{
    const auto make = [](int channels,
                         int64_t snapshots,
                         std::optional<int64_t> step,
                         double forgetting,
                         bool remove_dc) {
        return gnuradio::make_block_sptr<covariance>(
            channels, snapshots, step.value_or(snapshots), forgetting, remove_dc);
    };
    py::class_<covariance, gr::block, gr::basic_block, std::shared_ptr<covariance>>(
        module,
        "covariance",
        "N streams to vectors of E[x x^H], row by row, over windows of `snapshots`.\n\n"
        "A window starts every `step` samples; by default they neither overlap nor skip. "
        "With "
        "`forgetting`, each earlier window weighs that much of the next.")
        .def(py::init(make),
             py::arg("channels"),
             py::arg("snapshots"),
             py::kw_only(),
             py::arg("step") = py::none(),
             py::arg("forgetting") = 0.0,
             py::arg("remove_dc") = false);
}
