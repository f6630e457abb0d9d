import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arraypattern as ap
from arraypattern.secure.constellations import Constellation
from arraypattern.secure.error_counter import ErrorCounter
from arraypattern.secure.rivals import Rival
from secure_cases import TABLE_7_1, symbols_of

pytestmark = pytest.mark.filterwarnings("ignore::arraypattern.InputWarning")


def test_printed_channel_has_its_printed_sum():
    assert abs(TABLE_7_1).sum() == pytest.approx(25.1194, abs=2e-4)


@pytest.mark.parametrize(
    ("beta", "mean"), [(5, 0.20), (10, 0.22), (15, 0.36), (20, 0.61), (25, 0.99)]
)
def test_correlation_between_weights_rises_with_the_gain(beta, mean):
    weights = ap.secure_modulate(np.ones(8000), TABLE_7_1, beta / 25.1194, seed=0)
    correlation = abs(np.sum(weights[:, ::2] * weights[:, 1::2].conj(), axis=0)) / 20
    assert correlation.mean() == pytest.approx(mean, abs=0.015)


def test_multipath_has_unit_power_and_the_correlation_of_uniform_angles():
    channels = np.array([ap.multipath_channel(ap.ula(2), seed=seed) for seed in range(2000)])
    assert np.mean(abs(channels) ** 2) == pytest.approx(1, abs=0.06)
    assert np.mean(channels[:, 0] * channels[:, 1].conj()) == pytest.approx(
        -0.304, abs=0.06
    )  # J0(pi)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"channel": [8, 1, 1], "beam_gain": 0.5}, "feasible range is 0.6 to 1"),
        ({"channel": [1], "beam_gain": 0.5}, "feasible range is 1 to 1"),
        ({"beam_gain": 5}, "above 0 to 1"),
        ({"beam_gain": (0, 1)}, "above 0 to 1"),
        ({"beam_gain": (0.8, 0.2)}, "reversed"),
        ({"channel": [0, 0], "beam_gain": 0.5}, "dead"),
        ({}, "either"),
        ({"min_snr_db": 10}, "noise_db"),
        ({"min_snr_db": 30, "noise_db": -10}, "ends at 22.04 dB"),
        ({"beam_gain": (0.3, 0.6), "constellation": "16qam"}, "QAM needs one fixed gain"),
        ({"beam_gain": (0.3, 0.6), "relaxed": True}, "needs 'constellation'"),
        ({"beam_gain": 0.3, "relaxed": True, "constellation": "qpsk"}, "room"),
    ],
)
def test_bad_settings_name_their_cause(keys, cause):
    with pytest.raises(ap.InputError, match=cause):
        ap.secure_modulate([1], **{"channel": [1, 1, 1, 1], **keys})


@pytest.mark.parametrize("scheme", ["conventional", "antenna_subset", "artificial_noise"])
def test_rivals_send_the_same_total_power_and_reach_the_receiver(scheme):
    rival, symbols = Rival(TABLE_7_1, {"scheme": scheme, "share": 0.3}), symbols_of("16qam", 20_000)
    samples = rival.send(symbols, np.random.default_rng(0))
    gains = TABLE_7_1 @ samples / symbols
    assert np.mean(abs(samples) ** 2) == pytest.approx(1, abs=0.02)
    assert gains.real.mean() == pytest.approx(rival.gain, rel=0.01)
    assert abs(gains.imag).max() < 1e-9
    assert (np.count_nonzero(samples, axis=0) == (6 if scheme == "antenna_subset" else 20)).all()


@given(st.lists(st.integers(0, 30), min_size=1, max_size=8), st.none() | st.integers(1, 40))
def test_running_counts_equal_a_plain_count_however_they_are_cut(sizes, window):
    rng = np.random.default_rng(0)
    sent, received = 1j ** rng.integers(0, 4, (2, sum(sizes)))
    counter, cuts = ErrorCounter(Constellation([1, 1j, -1, -1j]), window), np.cumsum(sizes)[:-1]
    parts = zip(np.split(sent, cuts), np.split(received, cuts), strict=True)
    errors = np.concatenate([counter.count(*part)[0] for part in parts])
    wrong = (sent != received).tolist()
    assert errors.tolist() == [sum(wrong[: n + 1][-(window or 999) :]) for n in range(len(wrong))]
