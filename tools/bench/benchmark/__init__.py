"""The benchmark of sparsix. Run it with tools/bench/run."""
