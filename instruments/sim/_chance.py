"""Random draws keyed by name, so that none depends on the order of use."""

import hashlib
from statistics import NormalDist

import numpy as np

from ._spec import Stated


class Chance:
    """Hidden errors follow from the seed alone; noise also from the session."""

    def __init__(self, seed: int, session: int, hidden_errors: bool, noise: bool) -> None:
        self._seed = seed
        self._session = session
        self.hidden_errors = hidden_errors
        self.noise = noise

    def _bits(self, key: tuple[object, ...]) -> int:
        text = "\0".join(map(str, (self._seed, *key)))
        return int.from_bytes(hashlib.blake2b(text.encode("utf-8"), digest_size=16).digest())

    def uniform(self, *key: object) -> float:
        """Strictly between 0 and 1."""
        return ((self._bits(key) >> 76) + 0.5) / 2**52

    def z(self, *key: object) -> float:
        return NormalDist().inv_cdf(self.uniform(*key)) if self.hidden_errors else 0.0

    def true(self, stated: Stated, *key: object) -> float:
        return stated.value + stated.u * self.z(*key)

    def within(self, limit: float, *key: object) -> float:
        """An error for a specification limit, taken as three standard deviations."""
        return limit * self.z(*key) / 3

    def stream(self, *key: object) -> np.random.Generator:
        return np.random.default_rng(self._bits(("session", self._session, *key)))
