"""A generated problem of any size."""

import random

from tests.support import servers


def shoppers(count, path):
    """Each has some items. The positives are the adults with a red one, but one label in twenty is flipped."""
    rng, lines, sides = random.Random(0), [servers.PREFIXES], {"positive": [], "negative": []}
    for number in range(count):
        age, colours = (
            rng.randrange(5, 80),
            rng.choices(["Red", "Green", "Blue", "Black", "White"], k=rng.randrange(1, 5)),
        )
        lines.append(f":s{number} a :Group{rng.randrange(8)} ; :age {age} ; :town :t{rng.randrange(30)} .")
        lines += [
            f":s{number} :has :i{number}_{at} . :i{number}_{at} a :{colour} ; :price {rng.randrange(1000)} ."
            for at, colour in enumerate(colours)
        ]
        sides["positive" if (age >= 18 and "Red" in colours) != (rng.random() < 0.05) else "negative"].append(
            f":s{number}"
        )
    path.write_text("\n".join(lines))
    return {"source": path, "examples": sides, "inference": "hierarchy", "learner": {"time_limit": 600}}
