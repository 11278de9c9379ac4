"""Load everything that a page needs, so that no visitor waits for an import or a compile.

`python -m fecrt_widgets.server.warm` fills the caches on disk: Numba's and matplotlib's.
"""

import functools
from importlib import import_module

_LOADED_LATE = ("ipykernel.kernelapp", "pandas", "fecrt_stats.reading")


@functools.cache
def warm_up() -> None:
    """Import the widgets, load the compiled statistics and find the fonts."""
    import fecrt_stats
    import fecrt_widgets

    for module in _LOADED_LATE:
        import_module(module)
    for name in fecrt_widgets.__all__:
        getattr(fecrt_widgets, name)
    fecrt_stats.warm_up()
    import_module("matplotlib.figure")


if __name__ == "__main__":
    warm_up()
