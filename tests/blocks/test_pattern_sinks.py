import numpy as np
import pytest
from gnuradio import arraypattern as ap
from gnuradio import gr

from arraypattern.plots import colours
from graphs import Log, post, running, until


def fed(sink, array, **spec):
    graph, synthesizer = gr.top_block(), ap.weight_synthesizer(array, **spec)
    graph.msg_connect(synthesizer, "weights", sink, "weights")
    return graph, synthesizer


def pixels_of(widget, colour):
    image = widget.grab().toImage()
    pixels = np.frombuffer(image.bits().asstring(image.byteCount()), np.uint8).reshape(-1, 4)
    distance = abs(pixels[:, 2::-1] - np.array(list(bytes.fromhex(colour[1:])))).max(axis=1)
    return np.count_nonzero(distance < 30)  # lines are antialiased


def test_file_sink_has_written_when_a_finite_graph_ends(tmp_path):
    sink = ap.beampattern_file_sink(ap.ula(8), tmp_path / "p.csv")
    graph, _synthesizer = fed(sink, ap.ula(8), beam=20, mask={"sidelobe_db": -25}, one_shot=True)
    graph.run()
    table = np.genfromtxt(tmp_path / "p.csv", delimiter=",", names=True)
    assert table["az"][table["level_db"].argmax()] == pytest.approx(20, abs=0.2)
    assert np.nanmax(table["level_db"] - table["max_db"]) == pytest.approx(0, abs=0.01)


def test_file_sink_survives_bad_weights_and_takes_a_bare_vector(tmp_path, capfd):
    sink, log = ap.beampattern_file_sink(ap.ula(4), tmp_path / "p.csv"), Log(capfd)
    graph, _synthesizer = fed(sink, ap.ula(5), beam=0)
    with running(graph):
        until(lambda: "expected 4 values" in log)
        for weights in ("text", [1, 1, np.nan, 1], np.zeros(4)):
            post(sink, "weights", weights)
        until(lambda: "all are zero" in log)
        post(sink, "weights", 7 * ap.ula(4).steering(-30))
        until((tmp_path / "p.csv").exists)
    table = np.genfromtxt(tmp_path / "p.csv", delimiter=",", names=True)
    assert table[table["level_db"].argmax()].tolist()[:3] == pytest.approx((-30, 0, 0), abs=0.11)


def test_file_sink_refuses_an_unknown_format(tmp_path):
    with pytest.raises(ap.InputError, match=r"\.png"):
        ap.beampattern_file_sink(ap.ula(4), tmp_path / "p.doc")


@pytest.mark.parametrize("view", ["cartesian", "polar", "uv"])
@pytest.mark.parametrize(("spacing", "met"), [(0.5, True), (1.0, False)])
def test_window_verifies_on_its_own_array_and_shows_violations(
    application, capfd, view, spacing, met
):
    sink = ap.beampattern_sink(ap.ura((4, 6), spacing), view=view, title="<b>x")
    graph, _synthesizer = fed(sink, ap.ura((4, 6)), beam=0, mask={"sidelobe_db": -20})
    widget = sink.qwidget()
    widget.resize(700, 600)
    widget.show()
    with running(graph):
        until(lambda: application.processEvents() or "Goal" in widget._verdict.text())
    assert (widget._verdict.text() == "Goal met") == met
    assert pixels_of(widget._pages, colours.MASK) > 20
    assert (pixels_of(widget._pages, colours.VIOLATION) == 0) == met
    assert "not shown" not in Log(capfd)
    widget.close()
