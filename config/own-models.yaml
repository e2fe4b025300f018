# Two models from files of their own, beside the one that the second changes.
stocks: [SOG]
model_files:
  fox: example_models/fox.py
  domed: example_models/domed.py
models: [sca_am2, domed, fox]
advice_model: sca_am2
fox:
  process_sd: 0.3
