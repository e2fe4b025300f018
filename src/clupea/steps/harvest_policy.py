"""A job's control rule and recruitment assumption, applied to an outlook."""

from clupea.advice.control_rules import ControlRule, control_rule
from clupea.advice.harvest import Harvest, Outlook, advise, roe_catch_t
from clupea.advice.settings import ControlRuleSettings
from clupea.steps.job import Job


def rule_of(job: Job) -> ControlRule:
    return control_rule(job.stock, ControlRuleSettings(**job.settings["control_rule"]))


def harvests_of(job: Job, outlook: Outlook) -> list[Harvest]:
    forced, surveyed = job.settings["recruitment"], job.settings["recruitment_forecast"]
    return advise(outlook, rule_of(job), roe_catch_t(job.data)[-1], forced, surveyed)
