"""Measurements for the docs, all on one thread as in a job."""

from clupea.workflow.environment import limit_threads

limit_threads()
