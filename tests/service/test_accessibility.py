"""axe-core on every view, light and dark, wide and narrow."""

import dllearn
from tests.conftest import need
from tests.support.shared import GREEKS, ROOT
from tests.support.views import each_view, looks

AXE = ROOT / ".venv/node_modules/axe-core/axe.min.js"
RUN = "async () => (await axe.run({resultTypes: ['violations']})).violations"


def test_no_view_has_a_serious_violation_or_is_too_wide(page, local, tmp_path):
    need(AXE.exists(), "axe-core (`make test` fetches it with npm)")
    dllearn.enrich(source=GREEKS, branch="Scientist", report=(report := tmp_path / "r.html"), workers=1)
    seen, faults = [], []
    for view in each_view(page, local.url, report):
        page.evaluate(AXE.read_text(encoding="utf-8"))
        for look in looks(page):
            seen.append(view)
            serious = (each for each in page.evaluate(RUN) if each["impact"] in ("serious", "critical"))
            faults += [(view, *look, each["id"], each["nodes"][0]["html"]) for each in serious]
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                faults.append((view, *look, "too wide"))
    assert (faults, len(seen)) == ([], 44), "\n".join(map(str, faults))
