import gc
import os

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run one process a core
matplotlib.use("Agg")
gc.set_threshold(50_000)  # Numba leaves millions of objects, which each collection would visit
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _share_the_compiling():
    """While the first process compiles the search, the second compiles the router for both."""
    if os.environ.get("PYTEST_XDIST_WORKER") == "gw1":
        import windopt as wo

        wired = wo.load_scenario("iea37-16").replace(substation=(0, 0), cables=[wo.Cable(2, 1)])
        wired.wiring.router.route([(500, 0), (0, 500)])


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
