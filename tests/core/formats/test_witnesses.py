"""A reading is judged by the columns that it leaves out. They order the choices, drop the bad ones, and warn."""

import random

import pytest

from tests.files import as_text, ranked, read, refusal

FIVES = ["a+b+c", "a+b+d", "a+c+d", "b+c+d", "a+b+e", "c+d+e", "b+d+e", "a+c+e"]
NET = [4, -2, 7, 0, -5, 3, 1, -8]


def table(**columns):
    return as_text([list(columns), *zip(*columns.values(), strict=True)])


def warned(data, **fields):
    return " ".join(read(data, **fields).warnings[1:])


def offered(data, **fields):
    return [choice["fields"] for choice in refusal(data, **fields).get("choices", [])]


HOLDERS = "Holder,Shares,Stake %\nOak,600,30.0\nElm,200,10.0\nAsh,100,5.0\n"


def test_the_largest_holders_are_not_taken_for_the_whole_company():
    warning = warned(HOLDERS, quota="2/3", weight="Shares")
    assert "hold only 45% of the whole" in warning
    assert "The whole is about 2000." in warning and "set `quota` to a plain number, such as 1333." in warning


@pytest.mark.parametrize(
    ("data", "quota"),
    [(HOLDERS, "1001"), (HOLDERS + "Fir,1100,55.0\n", "majority"), (HOLDERS.replace("30.0", "12.0"), "majority")],
)
def test_there_is_no_such_doubt_for_a_plain_quota_a_full_list_or_other_percentages(data, quota):
    assert "of the whole" not in warned(data, quota=quota, weight="Shares")


def test_whole_numbers_beside_shares_of_votes_are_offered_first_in_any_language():
    data = "Lista;Hlasy %;Kresla\nDub;41,5;24\nBuk;30,2;15\nLipa;19,9;11\nJilm;8,4;1\n"
    assert offered(data, quota="majority")[0] == {"weight": "Kresla"}
    assert '"Kresla" may hold the seats' in warned(data, quota="majority", weight="Hlasy %")
    assert "may hold the seats" not in warned(data, quota="majority", weight="Kresla")


def test_a_heading_that_dwarfs_the_parties_is_doubted():
    assert '"asked" outweighs all the others' in warned("asked,oak,elm,ash\n1200,40,35,25\n", quota="majority")


def test_a_tiny_exposure_is_measured_against_the_typical_row_and_the_advice_removes_it():
    data = table(five=FIVES, poss=[9, 12, 2, 11, 10, 8, 14, 12], net=NET)
    warning = warned(data, value="net")
    assert 'Line 4 is among the best rows, and has only 2 under "poss", where 11 is typical' in warning
    assert "set `where` to poss>=3.3." in warning
    assert "luck" not in warned(data, value="net", where="poss>=3.3")
    assert "luck" in warned(data, value="net", per="poss")
    assert "luck" in warned(data, value="net", solutions="least_squares")
    assert "luck" not in warned(data, value="net", per="poss", solutions="least_squares")


def test_minutes_come_before_games_as_an_exposure():
    data = table(five=FIVES, GP=[9, 9, 1, 9, 8, 9, 7, 9], MIN=[90, 80, 3, 70, 60, 90, 50, 80], net=NET)
    assert 'under "MIN"' in warned(data, value="net")


def test_a_total_that_follows_the_exposure_is_doubted_and_offered_after_the_others():
    minutes = [90, 30, 60, 75, 45, 120, 100, 52]
    data = table(five=FIVES, MIN=minutes, PTS=[2 * time + net for time, net in zip(minutes, NET, strict=True)], x=NET)
    assert [choice["value"] for choice in offered(data)] == ["x", "PTS", "MIN"]
    assert '"PTS" grow with "MIN"' in warned(data, value="PTS")


@pytest.mark.parametrize("rows", [8, 2500])
def test_every_column_that_could_be_the_value_is_offered(rows, monkeypatch):
    # The long file has time for only the fewest trials of all its rows.
    monkeypatch.setattr("core.formats.search.TRIAL_SECONDS", 0.02 if rows > 8 else 2)
    monkeypatch.setattr("core.formats.files.SAMPLE_ROWS", 200)
    monkeypatch.setattr("core.formats.files.SECONDS_PER_CHARACTER", 2e-8)
    rng = random.Random(1)
    fives = ["+".join(f"p{bit}" for bit in range(12) if (row + 1) >> bit & 1) for row in range(rows)]
    stats = {f"stat_{letter}z": [rng.randint(10, 99) for _ in fives] for letter in "abcdefghijklmnopqrstuvwxy"}
    data = table(five=fives, **stats, PLUS_MINUS=[rng.randint(-30, 30) for _ in fives])
    assert [choice["value"] for choice in offered(data)] == ["PLUS_MINUS", *stats]


@pytest.mark.parametrize(
    "columns",
    [
        {"minute": range(1, 9), "period": [2, 2, 2, 2, 3, 3, 4, 4]},
        {"GP": [3, 9, 4, 7, 5, 8, 2, 6], "MIN": [31, 88, 40, 72, 49, 85, 19, 66]},
        {"home_score": [0, 4, 9, 9, 15, 22, 24, 30], "away_score": [0, 2, 2, 8, 11, 11, 20, 21]},
    ],
)
def test_a_file_with_no_result_gets_no_choices_and_a_user_who_insists_is_warned(columns):
    data = table(five=FIVES, **columns)
    assert offered(data) == []
    assert "Check this reading" in warned(data, value=next(iter(columns)))


def test_a_table_that_is_sorted_by_its_result_is_no_running_score():
    assert (
        warned(
            table(five=FIVES, points=[1, 3, 4, 8, 9, 15, 17, 30], age=[25, 31, 22, 28, 24, 30, 21, 27]), value="points"
        )
        == ""
    )


def test_a_column_that_most_rows_lack_is_no_choice():
    assert offered(table(five=FIVES, net=NET, extra=[3, 8, 5, *[""] * 5])) == [{"value": "net"}]


def test_the_runs_of_a_sweep_are_not_offered_as_coalitions():
    runs = [(data, model, size) for data in ("oak", "elm") for model in ("svm", "tree") for size in (8, 64)]
    rows = [["_".join(map(str, run)), *run, 0.7 + net / 100] for run, net in zip(runs, NET, strict=True)]
    assert offered(as_text([["name", "data", "model", "size", "acc"], *rows])) == []


OURS = ["a|b", "a|c", "b|c", "a|d", "b|d", "c|d"]
THEIRS = ["c|d", "b|e", "d|e", "c|e", "a|e", "a|b"]
GOALS = {"ours": [3, 1, 4, 0, 2, 5], "theirs": [1, 2, 4, 3, 0, 1]}
MARGINS = [2, -1, 0, -3, 2, 4]


def slots(prefix, line_ups, spell=str):
    return {prefix.format(place + 1): [spell(names.split("|")[place]) for names in line_ups] for place in range(2)}


def as_id(name):
    return 1000 + ord(name)


@pytest.mark.parametrize(
    "columns",
    [
        {"home": OURS, "away": THEIRS, "home_goals": GOALS["ours"], "away_goals": GOALS["theirs"]},
        {"away": THEIRS, "home": OURS, "margin": MARGINS},
        {"lineup": OURS, "opp_lineup": THEIRS, "pts": GOALS["ours"], "opp_pts": GOALS["theirs"]},
        {"wij": OURS, "zij": THEIRS, "doel_zij": GOALS["theirs"], "doel_wij": GOALS["ours"]},
        slots("team1_player{}", OURS)
        | slots("team2_player{}", THEIRS)
        | {"score1": GOALS["ours"], "score2": GOALS["theirs"]},
        slots("h{}", OURS, as_id)
        | slots("a{}", THEIRS, as_id)
        | {"home_pts": GOALS["ours"], "away_pts": GOALS["theirs"]},
    ],
)
def test_two_sides_are_found_with_their_margin(columns):
    entries = read(table(**columns), solutions="least_squares").body["values"]
    spell = (lambda name: str(as_id(name))) if "h1" in columns else str
    assert [entry["value"] for entry in entries] == MARGINS
    assert [entry["against"] for entry in entries] == [list(map(spell, names.split("|"))) for names in THEIRS]


def test_one_side_alone_or_both_as_one_keep_the_doubt_when_the_user_names_them():
    data = table(**slots("home_{}", OURS), **slots("away_{}", THEIRS), margin=MARGINS)
    for columns in (["home_*"], ["home_*", "away_*"]):
        assert "the rows seem to have two sides" in warned(data, coalition=columns, value="margin", repeats="mean")


def test_those_who_are_in_and_those_who_are_out_are_no_two_sides():
    data = table(kept=["a", "a+b", "a+b+c", "b+d"], others=["b+c+d", "c+d", "d", "a+c"], score=[1, 5, 3, 2])
    assert warned(data, coalition="kept") == ""


def test_points_of_the_attack_are_offered_as_that():
    data = table(**slots("off_{}", OURS), **slots("def_{}", THEIRS), points=GOALS["ours"])
    assert offered(data)[0].items() >= {"value": "points", "sides": "attack", "solutions": "least_squares"}.items()
    as_margins = {"coalition": "off_*", "against": "def_*", "value": "points", "solutions": "least_squares"}
    assert "taken for margins, and none is negative" in warned(data, **as_margins)


def test_totals_of_stints_are_offered_over_their_exposure_first():
    data = table(home=OURS, away=THEIRS, margin=MARGINS, seconds=[200, 310, 250, 280, 330, 300])
    assert [choice.get("per") for choice in offered(data, solutions="least_squares")] == ["seconds", None]


@pytest.mark.parametrize("faulty", ["a+a+b,5", "a+b+f,five", "a+b+f,5,6", "a++f,5"])
def test_a_few_faulty_rows_may_be_left_out_and_many_may_not(faulty):
    good = table(five=FIVES, net=NET)
    assert offered(f"{good}{faulty}\n{faulty}\n") == [{"skip": ["10", "11"]}]
    assert ranked(f"{good}{faulty}\n{faulty}\n", skip=["10", "11"]) == ranked(good)
    assert not any("skip" in choice for choice in offered(good + f"{faulty}\n" * 4))


def test_a_row_that_may_be_a_total_keeps_its_doubt_when_it_is_kept():
    assert "may be a total or an average was ranked with the rest: line 5" in warned(
        "bloc,seats\nx,30\ny,20\nz,5\nSejm,55", quota="30", skip="none"
    )


def test_a_name_made_of_other_players_keeps_its_doubt_when_the_joiner_is_chosen():
    assert '"a|b" is made of other players' in warned("set,v\na+b,1\na+c,2\na|b,3\nb+c,5\nc,1", joiner="+")


def test_a_weight_beside_a_value_says_what_is_missing():
    problem = refusal(table(five=FIVES, net=NET, MIN=range(40, 48)), value="net", weight="MIN")
    assert "neither is asked for" in problem["detail"]
    assert [choice["fields"] for choice in problem["choices"]] == [{"solutions": "least_squares"}, {"repeats": "mean"}]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("Top 3 holders\nHolder,Shares\nOak,600\nElm,500\nAsh,100\n", 'says "Top 3"'),
        ("## Largest holders\n\n|Holder|Shares|\n|-|-|\n|Oak|600|\n|Elm|500|\n|Ash|150|\n", 'says "Largest"'),
        ("<h2>Top five</h2><table><tr><td>Oak<td>6<tr><td>Elm<td>5<tr><td>Ash<td>2</table>", 'says "Top five"'),
        ("Holder,pctHeld\nOak,0.09\nElm,0.07\nAsh,0.04\n", "The fractions add up to 0.20, not 1"),
    ],
)
def test_other_signs_that_only_the_largest_are_listed(data, words):
    assert words in warned(data, quota="majority")
    assert words not in warned(data, quota="0.1" if "pct" in data else "7")


def test_a_count_of_holders_comes_after_their_percentages():
    data = "Kind,Number of holders,Percentage\nFounders,28,43.2%\nFunds,310,41.5%\nPublic,7719,15.3%\n"
    assert [choice["weight"] for choice in offered(data, quota="majority")] == ["Percentage", "Number of holders"]
    assert 'do not follow "Number of holders"' in warned(data, quota="majority", weight="Number of holders")


def test_two_teams_that_share_no_player_are_sides_and_a_time_of_day_is_no_exposure():
    others = [names.upper() for names in THEIRS]
    points = {"team1_points": GOALS["ours"], "team2_points": GOALS["theirs"]}
    data = table(**slots("team1_p{}", OURS), **slots("team2_p{}", others), **points, time=["13:30", "17:00"] * 3)
    assert [entry["value"] for entry in read(data, solutions="least_squares").body["values"]] == MARGINS


def test_two_sides_without_a_result_get_no_choices():
    sides = slots("winner{}", OURS) | slots("loser{}", THEIRS)
    assert offered(table(**sides, turns=[9, 31, 17, 5, 22, 12])) == []
    assert offered(table(home=OURS, away=THEIRS, winner=["home", "away"] * 3)) == []


def test_differences_of_points_over_unequal_spells_are_doubted_without_per():
    data = table(home=OURS, away=THEIRS, **GOALS, minutes=[9, 2, 8, 12, 7, 10])
    fields = {"coalition": "home", "against": "away", "value": "ours", "minus": "theirs", "solutions": "least_squares"}
    assert 'they differ widely under "minutes"' in warned(data, **fields)
    assert warned(data, **fields, per="minutes") == ""


def test_an_id_that_pandas_wrote_as_a_float_is_the_same_player():
    columns = slots("h{}", OURS, as_id) | slots("a{}", THEIRS, lambda name: float(as_id(name)))
    first = read(table(**columns, margin=MARGINS), solutions="least_squares").body["values"][0]
    assert (first["coalition"], first["against"]) == (["1097", "1098"], ["1099", "1100"])


@pytest.mark.parametrize("joiner", [" ", "/", " & "])
def test_two_sides_are_seen_whatever_joins_their_names(joiner):
    home, away = ([joiner.join(names) for names in side] for side in (["abc", "bca", "cdb"], ["def", "fde", "efa"]))
    data = table(home=home, away=away, margin=[1, -2, 4])
    assert "two sides" in warned(
        data, coalition="home", value="margin", joiner=joiner.strip() or "space", repeats="mean"
    )


def test_one_column_may_have_two_roles():
    data = table(five=FIVES, mins=[9, 12, 1, 11, 10, 8, 14, 12], net=NET)
    assert 'has only 1 under "mins"' in warned(data, value="net", per="mins", minus="mins")
    assert "The quota majority is 7 of 12." in warned("n,x\n3,a\n4,b\n5,c\n", quota="majority", player="n", weight="n")
