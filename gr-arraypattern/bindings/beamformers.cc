#include "beamformer.h"

#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::arraypattern;

namespace {

const char* const NOT_NUMBERS = "expected a list of complex numbers";

std::optional<complexes> to_complexes(const py::object& values)
{
    try {
        return values.is_none() ? complexes{} : values.cast<complexes>();
    } catch (const std::exception&) {
        return std::nullopt;
    }
}

template <typename Block>
void bind_beamformer(py::module& module, const char* name, const char* help)
{
    const auto make = [](int channels, const py::object& weights, bool wait) {
        const auto values = to_complexes(weights);
        if (!values)
            throw py::value_error(std::string("weights: ") + NOT_NUMBERS);
        return gnuradio::make_block_sptr<Block>(channels, *values, wait);
    };
    // An exception in a Qt callback would end the program, so a setter only logs.
    const auto set_weights = [](Block& block, const py::object& weights) {
        if (const auto values = to_complexes(weights))
            block.set_weights(*values);
        else
            block.log_ignored(NOT_NUMBERS);
    };
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>(
        module, name, help)
        .def(py::init(make),
             py::arg("channels"),
             py::arg("weights") = py::none(),
             py::arg("wait") = false)
        .def("set_weights",
             set_weights,
             py::arg("weights"),
             "Change the weights of all channels at one sample.")
        .def("weights", &Block::weights, "The newest weights; empty before the first.");
}

} // namespace

void bind_beamformers(py::module& module)
{
    bind_beamformer<rx_beamformer>(
        module, "rx_beamformer", "Combine N streams into one: y = w^H x.");
    bind_beamformer<tx_beamformer>(
        module, "tx_beamformer", "Split one stream into N: element n gets conj(w_n) s.");
}
