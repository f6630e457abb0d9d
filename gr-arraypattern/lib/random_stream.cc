#include "random_stream.h"

#include <sodium.h>

#include <stdexcept>

namespace gr::arraypattern {
namespace {

std::array<unsigned char, 8> little_endian(uint64_t value)
{
    std::array<unsigned char, 8> bytes;
    for (size_t n = 0; n < bytes.size(); n++)
        bytes[n] = value >> (8 * n);
    return bytes;
}

} // namespace

random_stream::random_stream(std::optional<uint64_t> seed)
{
    static_assert(sizeof(d_key) == crypto_stream_chacha20_KEYBYTES);
    static_assert(crypto_stream_chacha20_NONCEBYTES == 8);
    if (sodium_init() < 0)
        throw std::runtime_error("libsodium could not start");
    if (seed) {
        const auto bytes = little_endian(*seed);
        crypto_generichash(
            d_key.data(), d_key.size(), bytes.data(), bytes.size(), nullptr, 0);
    } else {
        crypto_stream_chacha20_keygen(d_key.data());
    }
}

random_stream::~random_stream() { sodium_memzero(d_key.data(), d_key.size()); }

void random_stream::fill(uint64_t number, std::vector<uint32_t>& words) const
{
    crypto_stream_chacha20(reinterpret_cast<unsigned char*>(words.data()),
                           words.size() * sizeof(uint32_t),
                           little_endian(number).data(),
                           d_key.data());
}

} // namespace gr::arraypattern
