"""`python -m benchmarks [NAME ...]` prints the tables of docs/performance.md."""

import sys
from importlib import import_module

from threadpoolctl import threadpool_limits

NAMES = ["fitting", "weibull", "regression", "growth", "posterior", "families"]
NAMES += ["functions", "information", "accuracy", "reading"]

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"no benchmark {unknown.pop()!r}; choose from {', '.join(NAMES)}")
for name in sys.argv[1:] or NAMES:
    benchmark = import_module(f"benchmarks.{name}")
    with threadpool_limits(1):
        benchmark.main()
