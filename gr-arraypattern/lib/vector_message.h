// Reading a value for each channel from a message, a tag or a setter.
#pragma once

#include "kernels.h"

#include <pmt/pmt.h>

namespace gr::arraypattern {

constexpr int MAX_CHANNELS = 256;

// The numbers in a PDU or a bare vector. Throws std::invalid_argument for anything else.
complexes read_complexes(const pmt::pmt_t& message);

// Throws std::invalid_argument unless there is one finite value for each channel.
void check_complexes(const complexes& values, size_t channels);

// `channels`, or std::invalid_argument if no block can have that many.
int checked_channels(int channels);

} // namespace gr::arraypattern
