"""The parts of corpus/benchmark.py."""
