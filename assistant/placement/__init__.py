"""Choosing sites: the p-median problem, and its workload-balanced cousin."""
