"""The benchmark of the solver, driven through the `cfpq` program."""
