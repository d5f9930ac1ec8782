"""The benchmarks of the solver and of the window."""

from tests.benchmarks import solver, window

window.main()  # first, so that its peak memory is its own
solver.main()
