"""Describes a served simulated bench to its clients."""

from hil.serving._bench_file import served_resources, write_served_bench

__all__ = ["served_resources", "write_served_bench"]
