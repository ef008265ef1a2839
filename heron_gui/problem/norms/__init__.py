"""Manhattan and Chebyshev distances to each kind of set.

A kernel is like a set's projection kernel, with `manhattan` as a first argument. It returns the distance d
from v, and writes a nearest point and, if d > 0, a gradient y: a normal of the set with dual norm 1, for
which d = ⟨y, v⟩ − σ(y), σ being the set's support function.
"""
