"""Ontolearn and dllearn's last release, each installed into an environment of its own."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import rdflib
from rdflib import RDFS, XSD

import dllearn
from tests.support.shared import ROOT

#: Without this exact PyTorch, pip may take a CUDA build of several gigabytes.
PACKAGES = (["torch==2.13.0"], ["ontolearn==0.11.0", "owlready2"])
RELEASE = "366f58d"
HOMES = Path(os.environ.get("DLLEARN_PEERS") or ROOT / ".peers")


def dllearn_from(name, requirement, *more):
    """Gives the program. It is installed anew each time, but its libraries only once."""
    subprocess.run([sys.executable, "-m", "venv", HOMES / name], check=True)
    install = [HOMES / name / "bin/python", "-m", "pip", "install", "-q", "--disable-pip-version-check", requirement]
    subprocess.run([*install, *more], check=True)
    subprocess.run([*install, "--force-reinstall", "--no-deps"], check=True)
    return HOMES / name / "bin/dllearn"


def ontolearn_python():
    home = HOMES / "ontolearn"
    python = home / "bin/python"
    if not python.exists() or subprocess.run([python, "-m", "pip", "show", "-q", "ontolearn"]).returncode:
        print(f"Installing Ontolearn into {home}; this takes some minutes.", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        for packages in PACKAGES:
            subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)
    return python


def _declare_numbers(path):
    """It sets bounds only on a property whose range is declared, so each numeric one without gets xsd:double."""
    graph = rdflib.Graph().parse(path, format="xml")
    numbers = [each for each in graph if getattr(each[2], "datatype", None) in (XSD.integer, XSD.decimal, XSD.double)]
    if numbers := [each for each in numbers if (each[1], RDFS.range, None) not in graph]:
        for subject, prop, number in numbers:
            graph.remove((subject, prop, number))
            graph.add((subject, prop, rdflib.Literal(float(number))))
            graph.add((prop, RDFS.range, XSD.double))
        graph.serialize(path, format="xml")


def ontolearn(data, jobs):
    """It sees only declared individuals, so it is given the file as dllearn writes it, with numbers that it can use."""
    offline = {**os.environ, "LITELLM_LOCAL_MODEL_COST_MAP": "True", "HF_HUB_OFFLINE": "1"}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.owl"
        dllearn.extract(source=data, output=path)
        path.write_text(path.read_text().replace("<owl:Ontology", '<owl:Ontology rdf:about="http://example.org/data"'))
        _declare_numbers(path)
        command = [ontolearn_python(), ROOT / "benchmarks/ontolearn_side.py", path]
        done = subprocess.run(command, input=json.dumps(jobs), capture_output=True, text=True, env=offline, cwd=folder)
    if done.returncode:
        raise RuntimeError(done.stderr[-3000:])
    return json.loads(done.stdout.splitlines()[-1])
