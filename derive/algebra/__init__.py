"""Proofs, stable logarithms and antiderivatives."""
