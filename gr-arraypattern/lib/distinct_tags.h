// The tags of a block with several inputs, each once.
#pragma once

#include <gnuradio/block.h>

namespace gr::arraypattern {

// Those on the next `count` items, in order of offset. A tag that an earlier input has
// too is left out.
std::vector<tag_t> distinct_tags(gr::block& block, int count);

} // namespace gr::arraypattern
