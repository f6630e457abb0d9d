#include "distinct_tags.h"

#include <gnuradio/block_detail.h>

#include <algorithm>

namespace gr::arraypattern {

std::vector<tag_t> distinct_tags(gr::block& block, int count)
{
    std::vector<tag_t> distinct, found;
    const auto earlier = [](const tag_t& a, const tag_t& b) {
        return a.offset < b.offset;
    };
    const block_detail_sptr detail = block.detail();
    for (int port = 0; port < detail->ninputs(); port++) {
        const uint64_t start = detail->nitems_read(port);
        detail->get_tags_in_range(found, port, start, start + count, block.unique_id());
        const size_t known = distinct.size();
        for (const tag_t& tag : found) {
            const auto [from, to] = std::equal_range(
                distinct.begin(), distinct.begin() + known, tag, earlier);
            const auto same = [&](const tag_t& other) {
                return pmt::eq(other.key, tag.key) && pmt::equal(other.value, tag.value);
            };
            if (std::none_of(from, to, same))
                distinct.push_back(tag);
        }
        if (distinct.size() > known)
            std::stable_sort(distinct.begin(), distinct.end(), earlier);
    }
    return distinct;
}

} // namespace gr::arraypattern
