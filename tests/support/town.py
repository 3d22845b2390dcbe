"""A generated town whose bakers are the persons that sell bread, but for a few slips."""

from tests.support.generated import EX

MISSING, WRONG = [f"{EX}p{number}" for number in (12, 33)], [f"{EX}p{number}" for number in (1, 2)]
BAKERS = {f"{EX}p{number}" for number in range(0, 90, 3)}


def town(more=""):
    lines = [
        ":Person rdfs:subClassOf :Being . :Baker rdfs:subClassOf :Person . :Being a owl:Class . :Empty a owl:Class ."
    ]
    lines += [
        ':sells rdfs:label "sells"@en . :Bread rdfs:label "bread"@en, "Brot"@de . :Bread a :Food . :Fish a :Food .'
    ]
    for number in range(90):
        name = f"{EX}p{number}"
        kinds = ":Person, :Baker" if (name in BAKERS and name not in MISSING) or name in WRONG else ":Person"
        goods = (":Bread", ":Fish", ":Nails")[number % 3]
        lines.append(
            f'<{name}> a {kinds} ; :sells {goods} ; :livesIn :street{number % 7} ; rdfs:label "Person {number}" .'
        )
    lines += [f":shop{number} a :Shop ; :sells :Bread ; :livesIn :street{number % 7} ." for number in range(12)]
    return "\n".join([*lines, ":p4 a :Mayor .", more])
