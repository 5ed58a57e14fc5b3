import pytest

from routelens.data import InputError, read_instance, write_day
from routelens.solver import solve


def day(folder, customers, **options):
    write_day(folder / "day.vrp", customers, **options)
    return read_instance(folder / "day.vrp")


def test_days_can_be_served_and_have_every_kind_of_rule(tmp_path):
    days = [day(tmp_path, 1 + seed, seed=seed) for seed in range(40)]
    assert [each.num_customers for each in days] == list(range(1, 41))
    assert all(solve(each, max_iterations=100).feasible for each in days)
    for field in ("matrix", "skills", "pickup_of", "release_times", "prizes"):
        assert {getattr(each, field) is None for each in days} == {True, False}, field
    assert len({each.num_depots for each in days}) > 2
    assert not all(each.is_symmetric for each in days)


def test_a_companys_days_share_most_customers_and_the_seed_fixes_a_day(tmp_path):
    def customers(**options):
        each = day(tmp_path, 100, **options)
        places, windows = each.coordinates.tolist(), each.time_windows.tolist()
        return {(*place, *window) for place, window in zip(places, windows, strict=True)}

    monday = customers(seed=1, company=5)
    assert customers(seed=1, company=5) == monday
    assert 50 < len(customers(seed=2, company=5) & monday) < 95
    assert not customers(seed=1, company=6) & monday


def test_a_day_that_is_too_large_is_refused(tmp_path):
    with pytest.raises(InputError, match="at most 2,000"):
        write_day(tmp_path / "day.vrp", 2001, seed=0)


@pytest.mark.parametrize(
    "options",
    ["--days --layout mixed", "--company 1", "--days --company 1 --up-to 9", "--days --up-to 3000"],
)
def test_the_command_refuses_options_that_do_not_go_together(routelens, tmp_path, options):
    assert routelens("generate", "--customers", 5, "--to", tmp_path, *options.split()).status
    assert not list(tmp_path.iterdir())
