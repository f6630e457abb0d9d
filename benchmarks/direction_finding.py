"""`covariance` and `doa_estimator` against one batched numpy block that does the same."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from gnuradio import arraypattern, blocks, gr
from threadpoolctl import threadpool_limits

from timing import Row, compare, seconds

_SNAPSHOTS = 2048
_BATCH = 8


class _NumpyMusic(gr.decim_block):
    """MUSIC for one source on 361 directions, eight or more covariances a call."""

    def __init__(self, array: arraypattern.Array) -> None:
        inputs = [np.complex64] * len(array)
        gr.decim_block.__init__(self, "numpy_music", inputs, [np.float32], _SNAPSHOTS)
        self.set_output_multiple(_BATCH)
        self._az = np.linspace(-90, 90, 361)
        self._steering = array.steering(self._az).T.astype(np.complex64)

    def work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        count = len(output_items[0])
        x = np.stack([stream.reshape(count, _SNAPSHOTS) for stream in input_items], axis=1)
        signal = np.linalg.eigh(x @ x.conj().swapaxes(1, 2))[1][:, :, -1]
        output_items[0][:] = self._az[np.abs(signal.conj() @ self._steering).argmax(axis=1)]
        return count


def rows(runs: int) -> Iterator[Row]:
    """At three sizes. With stock buffers, the source can set the limit; so also with deep ones."""
    for deep in (True, False):
        for channels in (4, 8, 16):
            yield _row(channels, deep, runs)


def _row(channels: int, deep: bool, runs: int) -> Row:
    array, count = arraypattern.ula(channels), _SNAPSHOTS * _BATCH * (12_000 // channels)
    signal = np.exp(2j * np.pi * np.random.default_rng(0).random(4 * _SNAPSHOTS))

    def timed(first: Any, *others: Any, share: int = 1) -> float:
        """One source feeds every port, so the answer is broadside."""
        graph, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, count // share)
        source, sink = blocks.vector_source_c(signal, repeat=True), blocks.vector_sink_f()
        for block in (source, head) if deep else ():
            block.set_min_output_buffer(2**16)
        graph.connect(source, head)
        for port in range(channels):
            graph.connect(head, (first, port))
        graph.connect(first, *others, sink)
        taken = seconds(graph.run)
        np.testing.assert_allclose(sink.data(), np.zeros(count // share // _SNAPSHOTS), atol=1e-3)
        return taken * share

    with threadpool_limits(1):  # the baseline is faster so
        ratio, taken = compare(
            lambda: timed(
                arraypattern.covariance(channels, _SNAPSHOTS), arraypattern.doa_estimator(array)
            ),
            lambda: timed(_NumpyMusic(array), share=5),
            runs,
        )
    work = f"covariance + doa, {channels} channels"
    return Row(
        work,
        f"numpy, {'deep' if deep else 'stock'} buffers",
        ratio,
        f"{count / taken / 1e6:.0f} MS/s a channel",
    )
