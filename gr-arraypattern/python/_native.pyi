from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

class _Beamformer:
    def __init__(
        self, channels: int, weights: ArrayLike | None = ..., wait: bool = ...
    ) -> None: ...
    def set_weights(self, weights: ArrayLike) -> None: ...
    def weights(self) -> list[complex]: ...
    def __getattr__(self, name: str) -> Any: ...

class rx_beamformer(_Beamformer): ...
class tx_beamformer(_Beamformer): ...

class secure_orders:
    def __init__(
        self, revision: int, plan: Any, weights_rate: float, metadata: Any, announced: Any, /
    ) -> None: ...

class secure_loop:
    def __init__(
        self,
        channels: int,
        samples_per_symbol: int,
        phase_bits: int,
        wait: bool,
        seed: int | None,
        first: secure_orders,
        read_message: Callable[[Any, Any], secure_orders | None],
        /,
    ) -> None: ...
    def _follow(self, orders: secure_orders, /) -> None: ...
    def _totals(self) -> tuple[int, int, float, float]: ...
    def __getattr__(self, name: str) -> Any: ...

def owners(block: Any, /) -> int: ...

class covariance:
    def __init__(
        self,
        channels: int,
        snapshots: int,
        *,
        step: int | None = ...,
        forgetting: float = ...,
        remove_dc: bool = ...,
    ) -> None: ...
    def __getattr__(self, name: str) -> Any: ...
