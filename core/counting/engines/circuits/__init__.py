"""A rule as a circuit of sums and products, which both a diagram and an elimination compile to.

Let each player join with chance p. A circuit gives the chance that the rule is met, and one pass backwards gives
its derivative by every test. With p = x / (1 + x), these are the counts by size. The arithmetic is modulo small
primes: `points` evaluates at enough values of x to interpolate, and `series` keeps the first few powers of p.
"""
