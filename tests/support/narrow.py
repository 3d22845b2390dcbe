"""Lets small data stand for huge data."""


def narrow_windows(monkeypatch, size):
    for module, names in {
        "windows": "NARROW WIDE",
        "endpoint": "NARROW WIDE",
        "listing": "WIDE",
        "hubs": "NARROW WIDE",
    }.items():
        for name in names.split():
            monkeypatch.setattr(f"dllearn.graph.{module}.{name}", size)
