"""Each workload on another engine: python -m benchmarks.peers.rapier_peer spheres 1000 threads=1"""
