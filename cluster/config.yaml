# Slurm. Memory and time are set per rule in rules/, and double with each retry.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
# Works with or without accounting; the plugin's default, sacct, hangs without it.
slurm-status-command: squeue
# Most jobs take seconds, and the plugin's first poll would otherwise wait 40.
slurm-init-seconds-before-status-checks: 3
seconds-between-status-checks: 3
# Jobs of a few seconds are submitted together. A group takes a core for each, up to --cores.
group-components: [fits=12, posteriors=4, diagnostics=4, figures=4]

# Name your partition and account if the cluster has no defaults:
# default-resources:
#   slurm_partition: short
#   slurm_account: herring
