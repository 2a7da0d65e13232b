from wla_model.project.wording import counted, listed


def test_counts_take_their_nouns():
    assert [counted(number, "reach") for number in (0, 1, 1200)] == ["no reaches", "1 reach", "1,200 reaches"]
    nouns = ("day", "study", "loss", "month", "uncertain input")
    assert [counted(2, noun)[2:] for noun in nouns] == [
        "days",
        "studies",
        "losses",
        "months",
        "uncertain inputs",
    ]
    assert counted(2, "series", "series") == "2 series"


def test_long_lists_are_cut_short():
    assert [listed("ABCDE"[:size], 3) for size in (0, 1, 3, 5)] == ["", "A", "A, B and C", "A, B and 3 more"]
    assert listed([1, 2], quote="'", last="or") == "'1' or '2'"
