"""Solves one problem with SCIP. Reads a request as JSON on stdin, and prints the outcome as JSON.

Only optimize() is timed: reading, ranges and model building are free. The request's `witness`,
another solver's point, is evaluated too.
With `--check MODEL`, it only checks the model's name and prints SCIP's version.
"""

import json
import os
import statistics
import sys
import time

import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, Model

from binary_models import Conic, ConicMcCormick, Haase, Milp, Saturation
from models import CharnesCooper, Chords, Curve, Direct, Division, Product
from problem import Problem
from ranges import Region

STATUSES = {"gaplimit": "optimal", "timelimit": "time_limit"}
FORMULATIONS = {
    "product": Product,
    "division": Division,
    "direct": Direct,
    "curve": Curve,
    "chords": Chords,
    "charnes-cooper": CharnesCooper,
    "milp": Milp,
    "haase": Haase,
    "conic": Conic,
    "conic-mccormick": ConicMcCormick,
    "saturation": Saturation,
}
# Settings that may follow a formulation in a model's name, as in "division+no-nlp".
SETTINGS = {
    "no-nlp": lambda model: model.setParam("nlp/disable", True),
    "no-cuts": lambda model: model.setSeparating(SCIP_PARAMSETTING.OFF),
    "no-multistart": lambda model: model.setParam("heuristics/multistart/freq", -1),
    "few-rounds": lambda model: model.setParams(
        {"separating/maxroundsroot": 5, "separating/maxrounds": 1}
    ),
    "lean": lambda model: (
        model.setHeuristics(SCIP_PARAMSETTING.FAST),
        model.setPresolve(SCIP_PARAMSETTING.FAST),
        model.setParam("misc/usesymmetry", 0),
    ),
    # Shrinks ranges by LP at every node, which needs the NLP. With the generalised bounds that it
    # derives by default, SCIP 10.0 cuts off the optimum of an assortment problem.
    "obbt": lambda model: model.setParams(
        {"propagating/obbt/freq": 1, "propagating/obbt/creategenvbounds": False}
    ),
}
# A first run this short is mostly noise and cold caches, so it only warms up for three more.
SHORT_SECONDS = 1
# SCIP's process may take this share of the machine's memory.
MEMORY_SHARE = 1 / 3


def parse(model):
    name, *settings = model.split("+")
    if name not in FORMULATIONS or not SETTINGS.keys() >= set(settings):
        raise SystemExit(
            f'"{model}" is not a model. Give one of {", ".join(FORMULATIONS)}, '
            f'then any of +{", +".join(SETTINGS)}.'
        )
    return name, settings


def solve(problem, region, request):
    name, settings = parse(request["model"])
    formulation = FORMULATIONS[name](problem, region)
    model = formulation.model
    model.hideOutput()
    for setting in settings:
        SETTINGS[setting](model)
    model.setParams({
        "limits/time": request["limitSeconds"],
        "limits/gap": request["gap"],
        "limits/absgap": request["gap"],
        "lp/threads": 1,
        "parallel/maxnthreads": 1,
    })
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    x = formulation.best_point() if model.getNSols() > 0 else None
    bound = model.getDualbound()
    return {
        "status": STATUSES.get(model.getStatus(), model.getStatus()),
        "seconds": seconds,
        "value": x and problem.value_at(x),
        "violation": x and problem.violation(x),
        "bound": None if model.isInfinity(abs(bound)) else bound,
        "iterations": model.getNTotalNodes(),
    }


def measure(request):
    problem = Problem(request["problem"])
    region = Region(problem, request["rangeSeconds"])
    outcome = solve(problem, region, request)
    if outcome["seconds"] < SHORT_SECONDS and outcome["status"] != "time_limit":
        runs = [solve(problem, region, request) for _ in range(3)]
        outcome["seconds"] = statistics.median(run["seconds"] for run in runs)
    outcome["rangeSeconds"] = request["rangeSeconds"] - region.seconds_left
    if x := request.get("witness"):
        outcome["witness"] = {"value": problem.value_at(x), "violation": problem.violation(x)}
    return outcome


def cap_memory():
    """Makes a model that outgrows the machine fail alone. Only Linux enforces the limit."""
    if sys.platform == "linux":
        import resource

        most = int(MEMORY_SHARE * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
        given, hard = resource.getrlimit(resource.RLIMIT_AS)
        if given == resource.RLIM_INFINITY or most < given:
            resource.setrlimit(resource.RLIMIT_AS, (most, hard))


def version():
    model = Model()
    number = f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    return f"SCIP {number} (PySCIPOpt {pyscipopt.__version__})"


if __name__ == "__main__":
    if sys.argv[1:2] == ["--check"]:
        parse(sys.argv[2])
        print(json.dumps(version()))
    else:
        cap_memory()
        print(json.dumps(measure(json.load(sys.stdin))))
