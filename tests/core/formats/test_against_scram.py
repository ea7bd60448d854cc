"""Random plant models, whose chances and importances must be SCRAM's to its six digits."""

import random
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import coalrank
from tests.models import TIME, defined, group, model, parameter, used

pytestmark = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")

HOURS = 2000
MEASURES = {"birnbaum": "MIF", "criticality": "CIF", "risk_achievement": "RAW", "risk_reduction": "RRW"}


def any_expression(rng):
    """SCRAM converts no unit, and reads a histogram otherwise than the format's text does. So neither is drawn."""
    rate, chance = round(rng.uniform(1e-5, 2e-4), 7), round(rng.uniform(0.01, 0.2), 4)
    interval, first = rng.choice([100, 730]), rng.choice([0, 30, 1998, 3000])
    available = f'<bool value="{rng.choice(["true", "false"])}"/>'
    return rng.choice(
        [
            ("exponential", ("mul", rate, parameter("stress")), TIME),
            ("GLM", chance, rate, 1e-3, TIME),
            ("Weibull", 1 / rate, 1.5, 100, TIME),
            ("periodic-test", rate, interval, first, TIME),
            ("periodic-test", rate, 0.05, interval, first, TIME),
            ("periodic-test", rate, 2 * rate, 0.05, interval, first, 0.01, 5, available, 0.9, 0.02, TIME),
            ("ite", ("gt", parameter("stress"), rng.choice([1, 2])), chance, ("pow", chance, 2)),
            ("lognormal-deviate", chance / 10, 3, 0.95),
            ("lognormal-deviate", -5, 0.5),
            ("beta-deviate", 2, 100 / chance),
            ("gamma-deviate", 2, chance / 200),
            ("uniform-deviate", 0, chance),
        ]
    )


def any_group(rng, name, members):
    rest = [0.1 / (len(members) - 1)] * (len(members) - 1)
    models = {"beta-factor": [0.1], "MGL": [0.3] * len(rest), "alpha-factor": [0.9, *rest], "phi-factor": [0.9, *rest]}
    chosen = rng.choice(list(models))
    return group(name, chosen, members, ("exponential", 5e-5, TIME), models[chosen])


def any_plant(rng, *, negating):
    """Write trains of a pump, a valve and a shared supply: as a tree, and as its data."""
    trains = range(rng.randint(2, 4))
    pumps, valves, supplies = [f"pump{n}" for n in trains], [f"valve{n}" for n in trains], ["bus", "intake"]
    gates = [defined("gate", f"train{n}", ("or", used(pumps[n], valves[n], supplies[n % 2]))) for n in trains]
    lost = rng.choice(["and", 'atleast min="2"']) if len(trains) > 2 else "and"
    gates += [
        defined("gate", "lost", (lost, used(*(f"train{n}" for n in trains)))),
        defined("gate", "other", ("not", used("valve0")) if negating else used("valve0")),
        defined("gate", "leak", ("and", used("other", "seal"))),
        defined("gate", "top", ("or", used("lost", "leak"))),
    ]
    events = [defined("basic-event", name, any_expression(rng)) for name in [*valves, *supplies, "seal"]]
    data = model(defined("parameter", "stress", 1.5), *events, container="model-data")
    return model(*gates, any_group(rng, "Pumps", rng.sample(pumps, len(pumps)))), data


def both_answers(seed, folder, *, negating=False):
    paths = [folder / "tree.xml", folder / "data.xml"]
    for path, text in zip(paths, any_plant(random.Random(seed), negating=negating), strict=True):
        path.write_text(text)
    flags = ["--bdd", "--importance", "true", "--ccf", "true", "--mission-time", str(HOURS)]
    report = subprocess.run(["scram", *flags, *paths], capture_output=True, check=True, text=True).stdout
    ours = coalrank.rank(paths, hours=HOURS, solutions=list(MEASURES), describe=None if negating else 3)
    return ours.json, ElementTree.fromstring(report)


def name_of(event):
    members = " ".join(member.get("name") for member in event)
    return event.get("name") or (f"{event.get('ccf-group')}[{members}]" if len(event) > 1 else members)


def near(text):
    return pytest.approx(float(text), rel=2e-5)


@pytest.mark.parametrize("seed", range(24))
def test_chances_importances_and_cut_sets_are_scrams(seed, tmp_path):
    ours, report = both_answers(seed, tmp_path)
    products = report.find("results/sum-of-products")
    assert ours["chance"] == near(products.get("probability"))
    for event in report.find("results/importance"):
        for solution, theirs in MEASURES.items():
            assert ours["solutions"][solution]["values"][name_of(event)] == near(event.get(theirs))

    minimal = ours["rules"][0]["minimal"]
    assert minimal["count"] == products.get("products")
    likeliest = sorted(products, key=lambda product: -float(product.get("probability")))[:3]
    expected = [(near(product.get("probability")), near(product.get("contribution"))) for product in likeliest]
    assert [(entry["chance"], entry["share"]) for entry in minimal["likeliest"]] == expected


@pytest.mark.parametrize("seed", range(6))
def test_with_negation_the_chance_is_scrams(seed, tmp_path):
    ours, report = both_answers(seed, tmp_path, negating=True)
    assert ours["chance"] == near(report.find("results/sum-of-products").get("probability"))
