"""Compiled pieces that the models share, each beside its reverse-mode derivative.

A name ending in `_bar` is the derivative of the objective with respect to that quantity. Pieces
add to the `_bar` arrays that they are given. Numbers are millions of fish and weights are grams,
so that their product is tonnes.
"""
