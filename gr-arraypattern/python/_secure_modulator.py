"""The secure modulator: a native loop, and the Python that plans for it."""

import math
import threading
from typing import Any

import pmt
from gnuradio import gr

from arraypattern import fields
from arraypattern.arrays.layouts import ArrayOrSpec
from arraypattern.secure.knowledge import KNOWLEDGE_KEYS, Knowledge, read_knowledge
from arraypattern.secure.plan import make_plan, read_phase_bits

from ._channel_setters import ChannelSetters
from ._guard import logged
from ._messages import CHANNEL, read_channel, read_command, to_dictionary
from ._native import secure_loop, secure_orders

_SETTINGS = ("beam_gain", "min_snr_db", "noise_db", "magnitude", "weights_rate")


class secure_modulator(ChannelSetters, secure_loop):
    """Symbols in, N streams of constant magnitude out, with new random phases for each symbol.

    The intended receiver gets magnitude * beam_gain * sum|c_n| * symbol. Others get a scrambled
    signal, which enough antennas can unscramble: this is not encryption.

    Parameters
    ----------
    channel : a vector c, for a receiver that gets sum(c_n x_n); a direction such as
        {"az": 30}, with `array`; or None, with `array` or `channels`, until a message brings one.
    beam_gain : a fraction of sum|c_n|; a number, or (low, high) to draw one for each symbol.
    min_snr_db, noise_db : instead of `beam_gain`, every gain that gives the receiver this SNR
        over this noise power.
    constellation : a stock constellation object or its points. Symbols are then scaled by its
        largest point, which serves QAM; without one only a symbol's phase counts.
    relaxed : let a symbol land anywhere that keeps the margin which the low gain has.
    samples_per_symbol : how long each set of weights is held.
    phase_bits : use only the phases of such a shifter, keeping the receiver's error small.
    weights_rate : `weights` messages a second, for a beampattern sink; 0 for none.
    wait : with no channel yet, sleep instead of putting out zeros.
    seed : makes the output repeat exactly, and so predictable. For simulations only.
    """

    def __init__(
        self,
        channel: Any,
        beam_gain: float | tuple[float, float] | None = None,
        *,
        array: ArrayOrSpec | None = None,
        channels: int | None = None,
        min_snr_db: float | None = None,
        noise_db: float | None = None,
        constellation: Any = None,
        relaxed: bool = False,
        magnitude: float = 1,
        samples_per_symbol: int = 1,
        phase_bits: int | None = None,
        weights_rate: float = 0,
        wait: bool = False,
        seed: int | None = None,
    ) -> None:
        settings = {"beam_gain": beam_gain, "min_snr_db": min_snr_db, "noise_db": noise_db}
        settings |= {"constellation": constellation, "relaxed": relaxed}
        settings |= {"magnitude": magnitude, "weights_rate": weights_rate}
        knowledge = read_knowledge(channel, array, channels)
        planner = _Planner(knowledge, settings)
        secure_loop.__init__(
            self,
            knowledge.count,
            fields.integer(samples_per_symbol, "samples_per_symbol", 1, 2**16),
            read_phase_bits(phase_bits),
            fields.flag(wait, "wait"),
            fields.seed(seed),
            planner.change({}),
            planner.read_message,
        )
        self._planner = planner

    def set_beam_gain(self, beam_gain: float | tuple[float, float]) -> None:
        """Change the gain or its range, in place of any minimum SNR."""
        self._change(beam_gain=beam_gain)

    def set_min_snr_db(self, min_snr_db: float) -> None:
        """Change the minimum SNR, in place of any gain."""
        self._change(min_snr_db=min_snr_db)

    def set_noise_db(self, noise_db: float) -> None:
        """Change the noise power that the minimum SNR refers to."""
        self._change(noise_db=noise_db)

    def set_magnitude(self, magnitude: float) -> None:
        """Change the magnitude of every output."""
        self._change(magnitude=magnitude)

    def set_weights_rate(self, weights_rate: float) -> None:
        """Change how many `weights` messages go out in a second."""
        self._change(weights_rate=weights_rate)

    def statistics(self) -> dict[str, float]:
        """Counts of `symbols` and of those `clipped`, and two RMS errors at the receiver.

        `step_error` is what `phase_bits` leaves, and `rounding_error` what plain rounding
        would have left; both are fractions of sum|c_n|.
        """
        symbols, clipped, *squares = self._totals()
        searched, rounded = (math.sqrt(total / max(symbols, 1)) for total in squares)
        counts = {"symbols": symbols, "clipped": clipped}
        return {**counts, "step_error": searched, "rounding_error": rounded}

    def _change(self, **changes: Any) -> None:
        with logged(self._planner, f"{', '.join(changes)} ignored"):
            self._follow(self._planner.change(changes))


class _Planner:
    """Holds the settings. The loop owns it, so it must not refer back to the block."""

    def __init__(self, knowledge: Knowledge, settings: dict[str, Any]) -> None:
        self.logger = gr.logger("secure_modulator")
        self._knowledge, self._settings = knowledge, settings
        self._revision = 0
        self._caution: str | None = None
        self._lock = threading.Lock()

    def read_message(self, port: Any, message: Any) -> secure_orders | None:
        with logged(self, f"{port} ignored"):
            if pmt.eq(port, CHANNEL):
                return self.change(read_channel(message, self._knowledge.count))
            if changes := read_command(message, (*KNOWLEDGE_KEYS, *_SETTINGS)):
                return self.change(changes)
        return None

    def change(self, changes: dict[str, Any]) -> secure_orders:
        with self._lock:
            knowledge, settings = self._knowledge.changed(changes), dict(self._settings)
            if changes.keys() & {"beam_gain", "min_snr_db"}:
                settings |= {"beam_gain": None, "min_snr_db": None}
            settings |= {key: fields.plain(changes[key]) for key in _SETTINGS if key in changes}
            plan = make_plan(knowledge.channel, settings)
            rate = fields.number(settings["weights_rate"], "weights_rate", 0, 1000)
            if plan.caution not in (None, self._caution):
                self.logger.warn(plan.caution)
            self._knowledge, self._settings, self._caution = knowledge, settings, plan.caution
            self._revision += 1
            channel = [] if knowledge.channel is None else knowledge.channel.tolist()
            announced = pmt.init_c32vector(len(channel), channel)
            return secure_orders(self._revision, plan, rate, _metadata(knowledge), announced)


def _metadata(knowledge: Knowledge) -> Any:
    metadata: dict[str, Any] = {}
    if knowledge.direction is not None:
        beam = dict(zip(("az", "el"), knowledge.direction, strict=True))
        metadata = {**beam, "beam": beam}
    if knowledge.array is not None and knowledge.array.frequency is not None:
        metadata["frequency"] = knowledge.array.frequency
    return to_dictionary(metadata)
