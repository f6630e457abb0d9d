#include <gnuradio/basic_block.h>
#include <pybind11/pybind11.h>

namespace py = pybind11;

void bind_beamformers(py::module& module);
void bind_covariance(py::module& module);
void bind_secure_modulator(py::module& module);

PYBIND11_MODULE(_native, module)
{
    py::module::import("gnuradio.gr"); // registers the base classes
    // The argument is one more owner, which does not count.
    module.def("owners",
               [](const gr::basic_block_sptr& block) { return block.use_count() - 1; });
    bind_beamformers(module);
    bind_covariance(module);
    bind_secure_modulator(module);
}
