// Random words from ChaCha20, addressed by number so that buffer sizes cannot change
// them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::arraypattern {

class random_stream
{
public:
    // With no seed, the key comes from the operating system.
    explicit random_stream(std::optional<uint64_t> seed);
    ~random_stream();
    random_stream(const random_stream&) = delete;
    random_stream& operator=(const random_stream&) = delete;

    // Fills `words` with the stretch that has this number.
    void fill(uint64_t number, std::vector<uint32_t>& words) const;

private:
    std::array<unsigned char, 32> d_key;
};

// The top 24 bits of a word as a number from 0 up to 1.
inline float uniform(uint32_t word) { return static_cast<int32_t>(word >> 8) * 0x1p-24f; }

} // namespace gr::arraypattern
