"""Each workload on Kinema: python -m benchmarks.kinema_side.rigid spheres 1000"""
