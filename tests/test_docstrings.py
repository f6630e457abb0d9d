import doctest
import importlib
import pkgutil

import arraypattern


def test_examples_in_docstrings_are_right():
    names = [m.name for m in pkgutil.walk_packages(arraypattern.__path__, "arraypattern.")]
    modules = [importlib.import_module(name) for name in names if "__main__" not in name]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 5
    assert sum(result.failed for result in results) == 0
