"""The benchmarks of starting, of the window and of the solver."""

from tests.benchmarks import solver, starting, window

if __name__ == "__main__":
    starting.main()
    window.main()
    solver.main()
