# The spatial model, on three simulated areas with spawn on kelp.
raw_data: raw_data/simulated-areas
models: [sisca]
