"""A task's schema, reduced by a module or a segment, or completed by a classifier."""

from dllearn.graph.sources import Sources
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.ontology import Ontology
from reasoning.model.signature import signature
from reasoning.model.structure import ordered
from reasoning.world.schema import role_inclusions, schema_of


def reshape(ontology: Ontology, sources: Sources) -> set[tuple[str, str]]:
    """Changes its axioms. Gives the (subclass, superclass) that a classifier has added."""
    keys = sources.task.fragment
    if keys.reduce != "none":
        _reduce(ontology, keys.reduce)
    if keys.reasoner == "none":
        return set()
    from reasoning.classification.reasoners import classified

    sources.progress("Classifying the schema")
    schema = [each for each in ordered(ontology.axioms) if not isinstance(each, a.Assertion)]
    found = classified(schema, ontology.classes, keys.reasoner)
    for doubt in found.doubts:
        sources.warn(f"the classifier's hierarchy may be incomplete: {doubt}")
    if found.unsatisfiable:
        names = ", ".join(map(sources.prefixes.shorten, sorted(found.unsatisfiable)[:3]))
        sources.warn(
            f"unsatisfiable classes keep their stated superclasses: {len(found.unsatisfiable)} (first {names})"
        )
    direct = schema_of(found.axioms(), "owl").classes
    edges = {(name, parent) for name in found.above for parent in direct.parents(name)}
    added = {(sub, sup) for sub, sup in edges if a.SubClassOf(e.Class(sub), e.Class(sup)) not in ontology.axioms}
    ontology.axioms |= {a.SubClassOf(e.Class(sub), e.Class(sup)) for sub, sup in added}
    return added


def _reduce(ontology: Ontology, method: str) -> None:
    """To what bears on the classes and properties that the data uses. Assertions and the role box stay."""
    from reasoning.modules.extraction import Extractor
    from reasoning.modules.segments import Limits, Segmenter

    staying = {each for each in ontology.axioms if isinstance(each, a.Assertion) or any(role_inclusions(each))}
    seeds: set[e.Entity] = {*map(e.Class, ontology.members), *map(e.ObjectProperty, ontology.links)}
    seeds.update(map(e.DataProperty, ontology.values))
    seeds |= signature([each for each in staying if isinstance(each, a.Assertion)])
    if method == "segment":
        classes = {each.iri for each in seeds if isinstance(each, e.Class)}
        kept = Segmenter(ontology.axioms).segment(classes, Limits()).axioms
    else:
        extractor = Extractor(ontology.axioms)
        kept = extractor.listed(extractor.members(seeds, "star" if method == "star" else "bot"))
    ontology.axioms = staying.union(kept)
