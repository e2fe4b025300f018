"""Equations that the models share, as forward code.

Numbers are millions of fish and weights are grams, so that their product is tonnes.
"""
