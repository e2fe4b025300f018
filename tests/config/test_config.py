import json
import re

import pytest

from clupea.config.files import DEFAULT_CONFIG, configured_values, read_config_file
from clupea.config.keys import Config
from clupea.config.reference import generated_files
from clupea.config.resolve import advice_model, parse_config, stock_config
from clupea.errors import ClupeaError


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"modles": ["hcam"]}, "unknown key `modles`. Did you mean `models`?"),
        ({"hcam": {"recruitmnt_sd": 1}}, "`hcam.recruitmnt_sd`. Did you mean `recruitment_sd`?"),
        ({"per_stock": {"qci": {"control_rule": {"cutof_t": 1}}}}, "Did you mean `cutoff_t`?"),
        ({"per_stock": {"HG": {"seed": 1}}}, "unknown key `per_stock.HG.seed`"),
        ({"closed_loop": {"procedures": {"mine": {"estimat": "index"}}}}, "mean `estimate`?"),
        ({"diagnostics": {"sensitivity": {"a": {"hcam": {"constant": True}}}}}, "`constant_m`?"),
        ({"models": "hcam,sca_am3"}, "cannot be model `sca_am3`. Did you mean"),
        ({"escapement": {"surface_q": "hcm"}}, "Did you mean `hcam`?"),
        ({"sampler": "gibbs"}, "`sampler`: Input should be 'nuts' or 'emcee' (got 'gibbs')"),
        ({"control_rule": {"harvest_rate": 20}}, "less than or equal to 1 (got 20)"),
        ({"control_rule": {"harvest_rate": True}}, "`control_rule.harvest_rate`"),
        ({"weights": {"hcam": True, "escapement": 0.2}}, "`weights`: true or false is not"),
        ({"projection": {"catch_options_t": [500, False]}}, "true or false is not allowed"),
        ({"control_rule": {"cutoff_t": float("nan")}}, "finite number"),
        ({"control_rule": {"cutoff_t": 1, "cutoff_b0_share": 0.2}}, "not both"),
        ({"control_rule": "cutoff"}, "should be a section of keys and values"),
        ({"per_stock": {"QCI": {}, "HG": {}}}, "one stock under two names"),
        ({"advice_model": "weighted"}, "needs `weights`"),
        ({"control_rule": {"kind": "hockey_stick", "cutoff_t": 6e4}}, "put `kind: cutoff`"),
        ({"control_rule": {"lower_b0_share": 0.3}}, "put `kind: hockey_stick`"),
        ({"per_stock": {"A27": {"control_rule": {"cutoff_t": 500}}}}, "by the fixed_rate rule"),
        (
            {"closed_loop": {"procedures": {"a": {"control_rule": {"upper_b0_share": 0.9}}}}},
            "`closed_loop.procedures.a.control_rule.upper_b0_share` is not used",
        ),
        ({"version": 2}, "`version`"),
    ],
)
def test_faults_are_named(values, message):
    with pytest.raises(ClupeaError, match=re.escape(message)):
        parse_config(values)


def test_a_stocks_settings_lie_over_the_runs_key_by_key():
    config = parse_config(
        {
            "hcam": {"m_step_sd": 0.05, "mean_m_prior": {"sd": 0.1}},
            "weights": {"hcam": 1, "escapement": 1},
            "per_stock": {
                "Strait of Georgia": {"hcam": {"recruitment_sd": 0.6}, "weights": {"hcam": 1}}
            },
        }
    )
    own = stock_config(config, "SOG")
    assert (own.hcam.m_step_sd, own.hcam.recruitment_sd) == (0.05, 0.6)
    assert (own.hcam.mean_m_prior.mean, own.hcam.mean_m_prior.sd) == (0.45, 0.1)
    assert own.weights == {"hcam": 1}
    assert stock_config(config, "HG").hcam.recruitment_sd == 0.8


def test_a_later_file_changes_keys_but_replaces_maps(tmp_path):
    for name, model, key in (("config", "sca_am2", "m_step_sd"), ("more", "escapement", "dive_sd")):
        own = {"weights": {"hcam": 1, model: 1}, "hcam": {key: 0.05}}
        values = {"raw_data": "here", **own, "per_stock": {"SOG": own, name: {}}}
        (tmp_path / f"{name}.yaml").write_text(json.dumps(values))
    config = parse_config(configured_values(tmp_path, tmp_path / "more.yaml"))
    assert set(config.per_stock) == {"SOG", "CONFIG", "MORE"}
    for settings in (config, stock_config(config, "SOG")):
        assert settings.weights == {"hcam": 1, "escapement": 1}
        assert (settings.hcam.m_step_sd, settings.hcam.dive_sd) == (0.05, 0.05)


@pytest.mark.parametrize(
    "later",
    ["control_rule:", "per_stock:", "per_stock: {SOG: }", "per_stock: {SOG: {control_rule: }}"],
)
def test_an_empty_section_in_a_later_file_changes_nothing(tmp_path, later):
    (tmp_path / "config.yaml").write_text(
        "raw_data: here\ncontrol_rule: {harvest_rate: 0.1}\n"
        "per_stock: {SOG: {control_rule: {harvest_rate: 0.05}}}"
    )
    (tmp_path / "more.yaml").write_text(later)
    config = parse_config(configured_values(tmp_path, tmp_path / "more.yaml"))
    assert stock_config(config, "PRD").control_rule.harvest_rate == 0.1
    assert stock_config(config, "SOG").control_rule.harvest_rate == 0.05


def test_a_later_file_may_change_or_drop_an_optional_prior(tmp_path):
    prior = {"mean": -0.5, "sd": 0.3}
    priors = {"surface_log_q_prior": prior, "dive_log_q_prior": prior}
    (tmp_path / "config.yaml").write_text(json.dumps({"raw_data": "here", "sca_am2": priors}))
    (tmp_path / "more.yaml").write_text(
        "sca_am2: {surface_log_q_prior: {sd: 0.1}, dive_log_q_prior: null}"
    )
    settings = parse_config(configured_values(tmp_path, tmp_path / "more.yaml")).sca_am2
    assert settings.surface_log_q_prior.model_dump() == {"mean": -0.5, "sd": 0.1}
    assert settings.dive_log_q_prior is None


def test_a_stock_may_leave_the_runs_rule_for_another():
    config = parse_config(
        {
            "control_rule": {"kind": "hockey_stick", "lower_b0_share": 0.4},
            "per_stock": {"A27": {"control_rule": {"kind": "fixed_rate"}}},
        }
    )
    assert stock_config(config, "A27").control_rule.kind == "fixed_rate"


def test_the_first_model_advises_when_the_chosen_one_is_not_run():
    assert advice_model(Config(models=["escapement", "hcam"])) == "hcam"
    assert advice_model(Config(models=["sca_am2", "escapement"])) == "sca_am2"
    weighted = {"weights": {"age1987": 1, "escapement": 1}}
    assert (
        advice_model(parse_config(weighted | {"models": ["age1987", "escapement"]})) == "weighted"
    )
    assert advice_model(parse_config(weighted | {"models": ["escapement"]})) == "escapement"


def test_the_shipped_config_shows_the_defaults():
    assert parse_config(read_config_file(DEFAULT_CONFIG)).model_dump() == Config().model_dump()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows_is_read(tmp_path, encoding):
    (tmp_path / "config.yaml").write_text("raw_data: données\r\nseed: 5\r\n", encoding=encoding)
    values = configured_values(tmp_path, None)
    assert (values["raw_data"], values["seed"]) == ("données", 5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: [1\nb: 2", "line 2"),
        ("- a", "key: value"),
        ("seed: 1\nseed: 2", "`seed` twice"),
        ("", "key: value"),
        ("seed: 1\n# données", "line 2 .* UTF-8"),
    ],
)
def test_a_broken_config_file_is_named(tmp_path, text, message):
    (tmp_path / "bad.yaml").write_text(text, encoding="cp1252")
    with pytest.raises(ClupeaError, match=rf"bad\.yaml.*{message}"):
        read_config_file(tmp_path / "bad.yaml")


def test_generated_files_are_current():
    stale = [path.name for path, text in generated_files().items() if path.read_text() != text]
    assert not stale, "run `make docs`"
