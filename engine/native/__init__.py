"""Turning Python into machine code: the kernel decorators, the compiler, SIMD and worker threads."""
