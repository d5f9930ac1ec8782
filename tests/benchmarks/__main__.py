"""The benchmarks of the solver and of the window."""

from tests.benchmarks import solver, window

window.main()
solver.main()
