"""Tables that several tests of the page paste, with Pearson's χ² from R's chisq.test."""

import random

TRIAL = "\tBetter\tSame\nTreated\t30\t10\nControl\t18\t22"
TRIAL_CHI_SQUARE = 7.5

SURVEY = "Region\tTea\tCoffee\tCocoa\nNorth\t42\t31\t12\nSouth\t34\t25\t31"
SURVEY_CHI_SQUARE = 9.745409537


def many_cases(rows: int, seed: int = 1) -> str:
    """One row per case, with a random code that keeps the text from compressing."""
    chance = random.Random(seed)
    lines = (
        f"{chance.choice(['North', 'South'])}\t{chance.choice(['Yes', 'No'])}\t"
        f"id{chance.getrandbits(160):040x}"
        for _ in range(rows)
    )
    return "\n".join(["Region\tAnswer\tCode", *lines])
