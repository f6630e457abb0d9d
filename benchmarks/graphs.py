"""Flowgraphs around one block, with stock sources and sinks that cost as little as can be."""

from typing import Any

import numpy as np
from gnuradio import blocks, gr

from timing import seconds


def stream_seconds(block: Any, signal: np.ndarray, inputs: int, outputs: int, count: int) -> float:
    """The time for `count` samples. One source feeds all inputs, or sources would set the limit."""
    graph, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, count)
    graph.connect(blocks.vector_source_c(signal, repeat=True), head)
    sink = blocks.null_sink(gr.sizeof_gr_complex)
    for port in range(inputs):
        graph.connect(head, (block, port))
    for port in range(outputs):
        graph.connect((block, port), (sink, port))
    return seconds(graph.run)


def stream_output(block: Any, signals: np.ndarray, outputs: int) -> np.ndarray:
    """What a block makes of a row of samples on each input."""
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in range(outputs)]
    for port, signal in enumerate(signals):
        graph.connect(blocks.vector_source_c(signal), (block, port))
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.run()
    return np.array([sink.data() for sink in sinks])
