"""The figures of one stock, drawn from its data and result tables."""
