import pickle

import polyrex
from polyrex import Edit, FuzzyMatch


def test_offsets_count_code_points() -> None:
    name = polyrex.compile("Zoë Müller", "ere").fuzzy(2)
    for before in "😀 ", "é" * 5000:
        at = len(before)
        edits = Edit("substitution", (at + 2, at + 3)), Edit("insertion", (at + 8, at + 9))
        assert name.search(before + "Zoe Müllßer!") == FuzzyMatch(
            "Zoe Müllßer", (at, at + 11), 2, edits
        )
    assert name.search("Zoe Mxllßer") is None


def test_each_cost_is_kept_in_a_pickle() -> None:
    site = polyrex.compile("^abcd$").fuzzy(3, insertion=2, deletion=3, substitution=9)
    for twin in site, pickle.loads(pickle.dumps(site)), eval(repr(site)):
        assert [twin.search(text).cost for text in ["abcd", "abxcd", "abd"]] == [0, 2, 3]
        assert not twin.is_match("abxd")
