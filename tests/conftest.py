import os

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run one process per core

import sys

import pytest
from hypothesis import HealthCheck, settings

from validation.harness import MissingData, measured

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=20,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """A function from a name such as "field/egmond-profile" to its path; skips if it is absent."""

    def find(name):
        try:
            return measured(name)
        except MissingData as absent:
            pytest.skip(str(absent))

    return find


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
