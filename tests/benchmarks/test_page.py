from benchmarks.__main__ import PAGE, PARTS
from benchmarks.page import table, with_table

OLD, NEW = table([("a", "1"), ("b", "2")], "Then."), table([("c", r"\3")], "Now.")


def test_only_the_table_under_the_heading_is_replaced():
    page = "# Title\n\n## One\n\n{}\n## One more\n\nBefore.\n\n{}\nAfter.\n\n## Last\n\n{}"
    assert with_table(page.format(OLD, OLD, OLD), "One", NEW) == page.format(NEW, OLD, OLD)
    assert with_table(page.format(OLD, OLD, OLD), "One more", NEW) == page.format(OLD, NEW, OLD)
    assert with_table(page.format(OLD, OLD, OLD), "Last", NEW) == page.format(OLD, OLD, NEW)


def test_a_missing_table_or_heading_is_added():
    page = f"## One\n\nProse.\n\n## Two\n\n{OLD}"
    assert with_table(page, "One", NEW) == f"## One\n\nProse.\n\n{NEW}\n## Two\n\n{OLD}"
    assert with_table(page, "Three", NEW) == f"{page}\n## Three\n\n{NEW}"


def test_every_part_has_its_heading_in_the_manual():
    lines = PAGE.read_text("utf-8").splitlines()
    assert [each for each in PARTS.values() if each and f"## {each}" not in lines] == []


def test_a_table_may_have_columns_of_its_own():
    old, new = (table([("a", each, "c")], "Now.", ("A", "B", "C")) for each in "12")
    assert new.startswith("| A | B | C |\n|---|---|---|\n| a | 2 | c |\n")
    assert with_table(f"## One\n\n{OLD}\n{old}", "One", new) == f"## One\n\n{OLD}\n{new}"
