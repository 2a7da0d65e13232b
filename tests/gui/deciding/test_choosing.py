from tests.gui.plots.using import click, enter, press


def test_a_budget_moves_the_pick_and_the_rules_keep_within_it(bench):
    bench.with_run()
    studies, window = bench.studies, bench.front.choosing
    cost, performance = studies.front.values.T
    budget = round(float(cost[studies.picked]) - 0.01, 2)
    affordable = (cost <= budget).nonzero()[0]
    click(bench.front.choose)
    enter(window.rows["cost"].entry, str(budget))
    assert window.message.text() == f"{len(affordable)} of {len(cost)} solutions"
    assert studies.picked == affordable[performance[affordable].argmax()]
    click(window.knee_button)
    assert 0 < studies.picked < affordable[-1]
    press(window.rows["performance"].weight, "Home")
    assert studies.picked == 0
    press(window.rows["performance"].weight, "End")
    press(window.rows["cost"].weight, "Home")
    assert studies.picked == affordable[-1]
    press(window.rows["cost"].limit, "End")
    assert (performance[studies.picked], window.rows["cost"].entry.text()) == (performance.max(), "")
    enter(window.rows["performance"].entry, "much")
    assert window.message.text().startswith("Performance: ")
    enter(window.rows["performance"].entry, "2")
    assert not window.knee_button.isEnabled()
    click(window.clear_button)
    click(window.knee_button)
    assert studies.name == "Compromise"
