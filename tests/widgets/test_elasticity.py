import sharkwidgets as sw

from .driving import control, upload


def test_a_sliders_rounded_echo_changes_nothing():
    inspector = sw.ElasticityInspector(M="hoenig", F=0.2774)
    control(inspector, "Natural mortality").set_state({"value": 0.172})
    control(inspector, "Fishing mortality").set_state({"value": 0.277})
    assert (inspector.life.M, inspector.life.F) == ("hoenig", 0.2774)
    control(inspector, "Fishing mortality").set_state({"value": 0.27899999999999997})
    assert inspector.result.life.F == 0.279


def test_editing_every_kind_of_input():
    inspector = sw.ElasticityInspector(view="Inputs")
    for label, typed in (("Age at maturity", "12"), ("Litter size", "9,5"), ("k", "0.12"), ("Spread", "0.3")):
        control(inspector._editor, label).value = typed
    life = inspector.life
    assert (life.age_at_maturity, life.length_at_maturity, life.litter_size, life.litter_slope) == (
        12,
        None,
        9.5,
        None,
    )
    assert (
        life.growth["k"] == 0.12
        and life.uncertainty["M"] == sw.LogNormal(sd=0.3, per_age=True)
        and inspector.error == ""
    )
    upload(inspector, b"input,value,log_sd\nmax_age,30,\nage_at_maturity,12,\nlitter_size,8,\nM,0.1,0.2\n")
    assert inspector.life == sw.LifeHistory(
        max_age=30, age_at_maturity=12, litter_size=8, M=0.1, uncertainty={"M": sw.LogNormal(sd=0.2)}
    )
