"""Sentences of real answers, for someone to judge: python -m benchmarks.sentences [SEED]"""

import random
import sys

from tests.support.answers import drawn, misread_forms
from tests.support.shared import dbpedia_store

SENTENCES = 200


def main(seed):
    """A sixth from each source. Each is also given back as input, in each of its forms."""
    with dbpedia_store() as store:
        by_source, rng, number, misread = drawn(seed, store), random.Random(seed), 0, []
        for left, (source, answers) in zip(range(len(by_source), 0, -1), by_source.items(), strict=True):
            different = list({answer.english: (keys, answer) for keys, answer in answers}.values())
            for keys, answer in rng.sample(different, min(len(different), (SENTENCES - number) // left)):
                expression = getattr(answer, "labelled", answer.manchester)
                print(number := number + 1, source, answer.english, expression, sep="\t")
                misread += misread_forms(keys, answer).items()
    print(f"Forms that are not read back: {len(misread)}", *misread, sep="\n")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 0)
