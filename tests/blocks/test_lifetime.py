import gc
import threading
import time

import numpy as np
from gnuradio import arraypattern as ap
from gnuradio import gr
from gnuradio.arraypattern import _lifetime

from graphs import data, wire


def test_connected_blocks_outlive_their_names_and_then_go():
    graph = gr.top_block()
    sinks = wire(graph, ap.array_source(ap.ula(2)), [], 2, count=100)
    gc.collect()
    graph.run()
    np.testing.assert_allclose(abs(data(sinks)), np.ones((2, 100)), atol=1e-6)
    (orphan,) = [id(block) for block in _lifetime._orphans[-1:]]
    del graph
    gc.collect()
    ap.array_source(ap.ula(2))
    gc.collect()
    assert orphan not in map(id, _lifetime._orphans)


def test_dropped_sinks_do_not_crash_the_event_loop(application):
    for _ in range(3):
        sinks = [ap.doa_sink(), ap.beampattern_sink(ap.ula(4))]
        del sinks
        collector = threading.Thread(target=gc.collect)  # any thread may set off a collection
        collector.start()
        collector.join()
        time.sleep(0.1)
        application.processEvents()
    assert ap.doa_sink().qwidget().isEnabled()
