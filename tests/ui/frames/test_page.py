from tests.ui.driving import choose, click, open_page, state, words


def paste(text):
    return choose(open_page("population", view="paste"), "pasted", text)


def test_pasted_cells_become_the_population_once_accepted():
    app = paste("Name\tStaff\tTurnover\n007\t1,5\t10\nNA\t20\t30\nc\t4\t7\n")
    assert state(app).source.kind == "book-9"
    population = state(click(app, "Use these 3 units")).source.population
    assert (population.labels, population.size.tolist(), population.y.tolist()) == (
        ("007", "NA", "c"),
        [1.5, 20, 4],
        [10, 30, 7],
    )


def test_doubts_and_bad_rows_are_put_to_the_user():
    app = paste("Name\tSize\na\t1,234\nb\tmany\nc\t4\n")
    assert "Is 1,234 the number 1234 or 1.234?" in words(app)
    assert "Row 3, column 'Size' is 'many'" in words(click(app, "It is 1234, with decimal points"))
    assert state(app).source.kind == "book-9"
    assert state(
        click(click(app, "Leave out that row"), "Use these 2 units")
    ).source.population.size.tolist() == [1234, 4]


def test_uneven_ratios_get_a_warning():
    assert "would hurt" in words(open_page("population", pop="bueno-study-13"))
    assert "would hurt" not in words(open_page("population", pop="mu284"))
