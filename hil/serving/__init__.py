"""Describes a served simulated bench to its clients."""

from hil.serving._bench_file import served_resources, write_served_bench

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
