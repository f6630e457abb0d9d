"""NumPy files of samples or of a covariance."""

from typing import Any

import numpy as np

from ..errors import InputError
from .text import PathLike


def read_numbers(path: PathLike) -> np.ndarray:
    """The array in a .npy file, mapped and not loaded, so that it may exceed the memory."""
    try:
        data: Any = np.load(path, mmap_mode="r", allow_pickle=False)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror or error}); check the path"
        ) from None
    except Exception:  # numpy raises many kinds on a damaged header
        data = None
    if not isinstance(data, np.ndarray) or data.dtype.kind not in "iufc":
        raise InputError(f"{path}: is not a whole .npy file of numbers; save it with numpy.save")
    return data


def check_samples(data: np.ndarray, channels: int) -> None:
    """Refuse what is not complex samples of the shape (channels, time), naming what it may be."""
    if data.ndim != 2 or data.shape[0] != channels or data.size == 0:
        transposed = data.ndim == 2 and data.shape[1] == channels
        cure = "it looks transposed" if transposed else "check the array's elements"
        raise InputError(f"expected the shape ({channels}, time), got {data.shape}; {cure}")
    if data.dtype.kind != "c":
        raise InputError(f"expected complex samples, got {data.dtype}; save I and Q together")
    if data.shape[1] == channels and data.any() and np.allclose(data, data.conj().T, 1e-4, 0):
        raise InputError("this looks like a covariance; add --covariance")
