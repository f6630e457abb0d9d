#include "vector_message.h"

#include <cmath>
#include <stdexcept>
#include <string>

namespace gr::arraypattern {
namespace {

template <typename T>
complexes converted(const std::vector<T>& values)
{
    complexes result;
    for (const T& value : values)
        result.emplace_back(std::real(value), std::imag(value));
    return result;
}

[[noreturn]] void refuse()
{
    throw std::invalid_argument("expected a vector of numbers, bare or in a PDU");
}

} // namespace

complexes read_complexes(const pmt::pmt_t& message)
{
    const pmt::pmt_t vector = pmt::is_pair(message) ? pmt::cdr(message) : message;
    if (pmt::is_c32vector(vector))
        return pmt::c32vector_elements(vector);
    if (pmt::is_c64vector(vector))
        return converted(pmt::c64vector_elements(vector));
    if (pmt::is_f32vector(vector))
        return converted(pmt::f32vector_elements(vector));
    if (pmt::is_f64vector(vector))
        return converted(pmt::f64vector_elements(vector));
    if (!pmt::is_vector(vector) && !pmt::is_tuple(vector))
        refuse();
    const pmt::pmt_t items = pmt::to_tuple(vector);
    complexes result;
    for (size_t n = 0; n < pmt::length(items); n++) {
        const pmt::pmt_t item = pmt::tuple_ref(items, n);
        if (!pmt::is_complex(item) && !pmt::is_real(item) && !pmt::is_integer(item))
            refuse();
        result.emplace_back(pmt::to_complex(item));
    }
    return result;
}

void check_complexes(const complexes& values, size_t channels)
{
    if (values.size() != channels)
        throw std::invalid_argument("expected " + std::to_string(channels) +
                                    " values, one per channel, got " +
                                    std::to_string(values.size()));
    for (size_t n = 0; n < channels; n++)
        if (!std::isfinite(values[n].real()) || !std::isfinite(values[n].imag()))
            throw std::invalid_argument("value " + std::to_string(n) + " is not finite");
}

int checked_channels(int channels)
{
    if (channels < 1 || channels > MAX_CHANNELS)
        throw std::invalid_argument("channels: expected 1 to " +
                                    std::to_string(MAX_CHANNELS) + ", got " +
                                    std::to_string(channels));
    return channels;
}

} // namespace gr::arraypattern
