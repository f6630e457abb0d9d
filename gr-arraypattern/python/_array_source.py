"""The block that simulates what an array receives."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from arraypattern.arrays.layouts import ArrayOrSpec
from arraypattern.simulation.scene import SETTINGS, Scene

from ._simulated_block import SimulatedBlock


class array_source(SimulatedBlock):
    """Plane waves arriving at an array, with noise and channel errors; a stream per element.

    Parameters
    ----------
    az, el : degrees, a value for each source. `az` says how many sources there are.
        While running, one azimuth moves only the first.
    power_db : of each source at an isotropic element; for an input stream, a gain.
    signal : "tone", "noise" or "input", for all sources or for each. Each "input" source
        has an input port.
    tone_frequency : Hz, at `samp_rate`. By default each tone has its own.
    noise_db : noise power in each channel; None for no noise.
    gain_errors_db, phase_errors_deg : of each channel.
    seed : makes the output repeat exactly, whatever the buffer sizes.
    """

    def __init__(
        self,
        array: ArrayOrSpec,
        az: ArrayLike = 0,
        el: ArrayLike = 0,
        power_db: ArrayLike = 0,
        *,
        signal: str | Sequence[str] = "tone",
        tone_frequency: ArrayLike | None = None,
        samp_rate: float = 1.0,
        noise_db: ArrayLike | None = None,
        gain_errors_db: ArrayLike = 0,
        phase_errors_deg: ArrayLike = 0,
        seed: int | None = None,
    ) -> None:
        settings = {"array": array, "az": az, "el": el, "power_db": power_db, "noise_db": noise_db}
        settings |= {"tone_frequency": tone_frequency, "samp_rate": samp_rate}
        settings |= {"gain_errors_db": gain_errors_db, "phase_errors_deg": phase_errors_deg}
        scene = Scene(settings, signal, seed)
        super().__init__("array_source", scene, SETTINGS, (scene.inputs, scene.channels))

    def set_power_db(self, power_db: ArrayLike) -> None:
        """Change the sources' powers."""
        self._change(power_db=power_db)

    def set_tone_frequency(self, tone_frequency: ArrayLike | None) -> None:
        """Change the tones' frequencies, with no jump in phase."""
        self._change(tone_frequency=tone_frequency)

    def set_samp_rate(self, samp_rate: float) -> None:
        """Change the sample rate that tone frequencies refer to."""
        self._change(samp_rate=samp_rate)

    def set_gain_errors_db(self, gain_errors_db: ArrayLike) -> None:
        """Change the channels' gain errors."""
        self._change(gain_errors_db=gain_errors_db)

    def set_phase_errors_deg(self, phase_errors_deg: ArrayLike) -> None:
        """Change the channels' phase errors."""
        self._change(phase_errors_deg=phase_errors_deg)
