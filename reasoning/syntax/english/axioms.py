"""An axiom as a sentence."""

import re

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.structure import length, ordered
from reasoning.syntax.english.conditions import Property
from reasoning.syntax.english.writer import English


def axiom_sentence(axiom: a.Axiom, words: English) -> str | None:
    """For the kinds that facts are inferred by; None for any other."""

    def quoted(prop: Property) -> str:
        return "the inverse of " * isinstance(prop, e.ObjectInverseOf) + f'"{words.words(e.property_iri(prop))}"'

    def every(sub: e.ClassExpression, sup: e.ClassExpression) -> str:
        subject = re.sub(r"^an? ", "every ", re.sub(r"^(some|any)thing\b", "everything", noun := words.noun(sub)))
        return f"{subject if subject != noun else f'whatever is {noun}'} is {words.noun(sup)}"

    match axiom:
        case a.SubClassOf(sub, sup):
            return every(sub, sup)
        case a.EquivalentClasses(operands):
            first, *others = sorted(ordered(operands), key=length)
            return f"being {words.inner(first)} is the same as being {' and as being '.join(map(words.noun, others))}"
        case a.DisjointClasses(operands) if len(operands) == 2:
            return f"nothing is both {' and '.join(map(words.inner, ordered(operands)))}"
        case a.DisjointUnion(union, operands):
            return f"being {words.inner(union)} is the same as being {words.noun(e.disjunction(*operands))}"
        case a.ObjectPropertyDomain() | a.DataPropertyDomain():
            return f"whatever has a value for {quoted(axiom.property)} is {words.noun(axiom.domain)}"
        case a.ObjectPropertyRange(prop, filler):
            return f"every value of {quoted(prop)} is {words.noun(filler)}"
        case a.SubObjectPropertyOf(a.ObjectPropertyChain(chain), sup):
            return f"{' followed by '.join(map(quoted, chain))} implies {quoted(sup)}"
        case a.SubObjectPropertyOf() | a.SubDataPropertyOf() if not isinstance(axiom.sub, a.ObjectPropertyChain):
            return f"{quoted(axiom.sub)} implies {quoted(axiom.sup)}"
        case a.EquivalentObjectProperties() | a.EquivalentDataProperties():
            return f"{' and '.join(sorted(map(quoted, axiom.operands)))} mean the same"
        case a.InverseObjectProperties(first, second):
            return f"{quoted(first)} is the inverse of {quoted(second)}"
        case a.TransitiveObjectProperty(prop):
            return f"{quoted(prop)} is transitive"
        case a.SymmetricObjectProperty(prop):
            return f"{quoted(prop)} holds in both directions"
        case a.ReflexiveObjectProperty(prop):
            return f"{quoted(prop)} links everything to itself"
        case a.ClassAssertion(expression, individual):
            return f"{words.label(individual)} is {words.noun(expression)}"
    return None
