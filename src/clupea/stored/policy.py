"""A recipe's control rule and recruitment assumption, for its stock."""

from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Policy
from clupea.recipes.advising import PolicySettings


def policy_of(stock: str, settings: PolicySettings) -> Policy:
    rule = control_rule(stock, settings.control_rule)
    return Policy(rule, settings.recruitment, settings.recruitment_forecast, settings.recent_years)
