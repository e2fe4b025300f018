"""SISCAH, the model behind DFO's advice since 2024."""
