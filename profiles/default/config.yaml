# Applied to every run, and over any other profile key by key, so keep their keys apart.
cores: all            # a cluster profile sets `jobs`, which takes its place
keep-going: true      # one failed job does not stop the others from being stored
scheduler: greedy     # every job takes one core, so there is nothing to optimise
drop-metadata: true   # the store's manifests are the record
quiet: [rules, host]
